//! The ports and the observations of a model, as the words of an expression name them.

use devs_runtime::Value;
use devs_runtime::inspect::{Outline, Part, Port};
use devs_runtime::view::{Pattern, View};

use crate::error::{Error, Result};
use crate::formats::data::is_numeric;
use crate::formats::names;

/// An output port, and the field of its payload.
pub(crate) struct PortPath {
    /// The inner models that have it, and how deep they are. `None` is the top model.
    pub(crate) senders: Option<(Pattern, usize)>,
    pub(crate) name: &'static str,
    pub(crate) position: usize,
    /// The name of the type that it carries.
    pub(crate) payload: String,
    pub(crate) field: Option<String>,
}

impl PortPath {
    /// Refuses a field that the payload's type shows it cannot have. Only plain types tell.
    pub(crate) fn check_field(&self, field: &str) -> Result<()> {
        let Self { name, payload, .. } = self;
        // A struct of the user's may be called `Time`.
        let is_plain = (is_numeric(payload) && !payload.contains("Time")) || payload == "String";
        Err(Error::input(match field {
            "" | "time" => return Ok(()),
            _ if payload == "()" => {
                format!("the port `{name}` carries no value; write `count({name})`")
            }
            _ if field == "value" || !is_plain => return Ok(()),
            _ => format!(
                "the port `{name}` carries a plain `{payload}`, which has no field {}; write `{name}` alone",
                names::quoted(field)
            ),
        }))
    }
}

/// `sizes[1]` as `sizes.1`, which is how values name their parts.
pub(crate) fn dotted(field: &str) -> String {
    let element = |piece: &str| {
        let (index, rest) = piece.split_once(']')?;
        Some(format!(".{}{rest}", index.trim().parse::<usize>().ok()?))
    };
    let mut pieces = field.split('[');
    let first = pieces.next().unwrap_or_default().to_owned();
    let all = pieces.fold(first, |all, piece| all + &element(piece).unwrap_or(format!("[{piece}")));
    all.strip_prefix('.').map_or(all.clone(), str::to_owned)
}

/// Each way to cut `word` into a path and a field, the longest path first.
fn splits(word: &str) -> impl Iterator<Item = (&str, String)> {
    let cuts = word.rmatch_indices(['.', '[']).take(32).map(|(place, _)| place);
    [word.len()].into_iter().chain(cuts).map(|place| (&word[..place], dotted(&word[place..])))
}

pub(crate) fn port(word: &str, top: Part<'_>) -> Option<PortPath> {
    splits(word).find_map(|(path, field)| {
        let (owners, name) = path.rsplit_once('.').map_or((None, path), |(a, b)| (Some(a), b));
        let outputs = outputs(owners.unwrap_or_default(), top)?;
        let position = outputs.iter().position(|port| port.name == name)?;
        let senders = match owners {
            Some(owners) => Some((owners.parse().ok()?, owners.split('.').count())),
            None => None,
        };
        let field = Some(field).filter(|field| !field.is_empty());
        let Port { name, payload, .. } = outputs.into_iter().nth(position)?;
        Some(PortPath { senders, name, position, payload, field })
    })
}

/// The output ports of the models at `path`, of which there may be none yet.
pub(crate) fn outputs(path: &str, top: Part<'_>) -> Option<Vec<Port>> {
    let mut site: Result<Part<'_>, Outline> = Ok(top);
    for level in path.split('.').filter(|_| !path.is_empty()) {
        let (name, index) = level.split_once('[').map_or((level, None), |(a, b)| (a, Some(b)));
        site = match site {
            Ok(part) => {
                let component = part.components().find(|each| each.name() == name)?;
                let exact = index.and_then(|index| index.trim_end_matches(']').trim().parse().ok());
                let member = match exact {
                    Some(index) => component.member(Some(index)),
                    None => component.members().next().map(|(_, member)| member),
                };
                let may_come = exact.is_none()
                    || component.is_dynamic()
                    || component.len_on_all_ranks().is_some();
                (component.is_collection() == index.is_some()).then_some(())?;
                member
                    .map(Ok)
                    .or_else(|| component.member_outline().filter(|_| may_come).map(Err))?
            }
            Err(outline) => {
                let named = outline.components().find(|each| each.name == name)?;
                Err(named.outline.filter(|_| named.is_collection == index.is_some())?)
            }
        };
    }
    Some(site.map_or_else(
        |outline| outline.description().outputs.clone(),
        |part| part.description().outputs,
    ))
}

/// Splits `word` into an observation and the field of its value, which may be empty.
pub(crate) fn observation(word: &str, top: Part<'_>) -> Result<(View, String)> {
    let view = |path| View::new(path).and_then(|view| view.check(top).map(|()| view));
    let found = splits(word).find_map(|(path, field)| Some((view(path).ok()?, field)));
    found.map_or_else(|| view(word).map(|view| (view, String::new())).map_err(Error::input), Ok)
}

/// The first value of an observation, and whether its type is a map.
fn first_value(view: &View, top: Part<'_>) -> Option<(Value, bool)> {
    let mut first = None;
    view.owners().visit(top, |_, owner| _ = first.get_or_insert(owner));
    let functions = first?.description().functions;
    let is_map =
        functions.iter().any(|it| it.name == view.observation() && it.answer.contains("Map<"));
    Some((first?.observe(view.observation())?, is_map))
}

/// Refuses a field that the observation's first value shows it cannot have, or what can be no
/// number if one `is_needed`.
pub(crate) fn check_field(view: &View, field: &str, is_needed: bool, top: Part<'_>) -> Result<()> {
    let Some((value, is_map)) = first_value(view, top) else { return Ok(()) };
    let key = field.split('.').next().unwrap_or_default();
    let cause = match &value {
        Value::Record(fields)
            if !is_map && fields.len() > 1 && fields.iter().all(|f| f.0 != key) =>
        {
            let known = fields.iter().map(|(name, _)| name.as_str());
            match key {
                "" => format!("add one of its fields: {}", names::list(known)),
                _ => names::unknown("field", key, known),
            }
        }
        Value::Text(_) | Value::List(_) | Value::Record(_) if key.is_empty() && is_needed => {
            "it is no number".into()
        }
        plain if plain.as_f64().is_some() && !key.is_empty() => "it has no fields".into(),
        _ => return Ok(()),
    };
    Err(Error::input(cause).at(format_args!("`{view}`")))
}

/// The path of `view` up to its last `[*]`.
pub(crate) fn members(view: &View) -> Option<String> {
    let owners = view.owners().to_string();
    owners.rfind("[*]").map(|place| owners[..place + 3].to_owned())
}
