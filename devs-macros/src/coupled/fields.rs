//! Sorting the fields of a coupled model.

use std::collections::{HashMap, HashSet};

use quote::{ToTokens, format_ident, quote};
use syn::{Field, Fields, Ident, ItemStruct, ReturnType, Type, parse_quote};

use crate::common::checked::is_primitive;
use crate::common::errors::Errors;
use crate::common::functions::Function;
use crate::common::generics::{check_all_used, own_type};
use crate::common::marks;
use crate::common::names::text;
use crate::common::options::MacroOptions;
use crate::common::tokens::{bare, mentions, outer, without_self};
use crate::ports::PortSet;

pub(super) struct Model {
    /// The struct as it is declared: components, data and links.
    pub(super) item: ItemStruct,
    pub(super) ty: Type,
    pub(super) options: MacroOptions,
    pub(super) ports: PortSet,
    pub(super) functions: Vec<Function>,
    /// In their order of declaration, each changes after what it changes.
    pub(super) components: Vec<Component>,
    /// The positions of the components with a name: a dynamic collection is two.
    pub(super) positions: HashMap<String, Vec<usize>>,
    /// The ports that are not meant to be unconnected, and whether each is an input.
    pub(super) to_connect: Vec<(Ident, bool)>,
    /// The components that are meant to be.
    pub(super) unconnected: Vec<String>,
    /// The fields that couplings read: data and links.
    pub(super) data: Vec<Data>,
    pub(super) select: Option<syn::ImplItemFn>,
}

pub(super) struct Component {
    pub(super) name: Ident,
    /// The field of the running form.
    pub(super) field: Ident,
    pub(super) shape: Shape,
    /// The type of a member.
    pub(super) member: Type,
    pub(super) recursive: bool,
    /// The length of an array.
    pub(super) length: Option<syn::Expr>,
    /// Whether its type is a parameter whose bounds do not tell its ports.
    pub(super) has_unknown_ports: bool,
    /// The place in `select`.
    pub(super) rank: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Single,
    Fixed,
    Many,
    Dynamic,
    /// The ports of a dynamic collection itself.
    MemberChanges,
    /// The ports of a set of links.
    LinkChanges,
}

pub(super) struct Data {
    pub(super) name: Ident,
    pub(super) ty: Type,
    pub(super) changes: bool,
}

impl Component {
    pub(super) fn is_collection(&self) -> bool {
        matches!(self.shape, Shape::Fixed | Shape::Many | Shape::Dynamic)
    }

    pub(super) fn changes_structure(&self) -> bool {
        matches!(self.shape, Shape::MemberChanges | Shape::LinkChanges)
    }
}

const MARKS: [&str; 7] = ["input", "output", "data", "links", "request", "observe", "timer"];

pub(super) const OPTIONS: [&str; 5] =
    ["crate", "derive", "delivered_twice", "out_of_range", "unconnected"];

pub(super) fn read(mut item: ItemStruct, errors: &mut Errors) -> Model {
    let mut options = MacroOptions::take(&mut item.attrs, &OPTIONS, errors);
    for attribute in item.attrs.extract_if(.., |attribute| attribute.path().is_ident("ports")) {
        options.ports = errors.keep(attribute.parse_args());
    }
    if matches!(item.fields, Fields::Unnamed(_)) {
        errors.at(
            &item.fields,
            "couplings refer to components by name; use a struct with named fields",
        );
        (item.fields, item.semi_token) = (Fields::Named(parse_quote!({})), None);
    }
    let (ty, mut ports) = (own_type(&item.ident, &item.generics), PortSet::new(&item));
    let (mut functions, mut to_connect, mut unconnected) = (Vec::new(), Vec::new(), Vec::new());
    if let Fields::Named(fields) = &mut item.fields {
        let mut names = HashSet::new();
        for mut field in std::mem::take(&mut fields.named) {
            let mark = marks::take(&mut field.attrs, &MARKS, errors);
            // A port and a component may share a name: `self.queue` and `queue.x` do not clash.
            let name = field.ident.as_ref().map(text).unwrap_or_default();
            if !names.insert((name.clone(), matches!(mark, None | Some("data" | "links")))) {
                errors.at(&field.ident, "this name is declared twice");
                continue;
            }
            let is_meant =
                !MacroOptions::take_allowed(&mut field.attrs, &["unconnected"], errors).is_empty();
            match (mark, is_meant || options.allows("unconnected")) {
                (Some(mark @ ("input" | "output")), false) => {
                    to_connect.extend(field.ident.clone().map(|name| (name, mark == "input")));
                }
                (None, true) => unconnected.push(name),
                _ => {}
            }
            match mark {
                Some(mark @ ("input" | "output")) => ports.add(mark, &field, errors),
                Some(mark @ ("request" | "observe")) => {
                    functions.extend(function(mark, &field, &ty, errors))
                }
                Some("timer") => errors.at(
                    &field.ident,
                    "a coupled model has no behaviour of its own; put the timer in an atomic",
                ),
                _ => {
                    field.attrs.extend(
                        mark.map(|mark| format_ident!("{mark}")).map(|mark| parse_quote!(#[#mark])),
                    );
                    fields.named.push(field);
                }
            }
        }
    }
    check_all_used(&mut item, &ports.payloads(), "#[data] ", errors);

    let (components, positions, data, select) = Default::default();
    let mut model = Model {
        item,
        ty,
        options,
        ports,
        functions,
        components,
        positions,
        to_connect,
        unconnected,
        data,
        select,
    };
    for field in &mut model.item.fields {
        let mut mark = marks::take(&mut field.attrs, &MARKS, errors);
        let Some(name) = field.ident.clone() else { continue };
        if mark.is_none() && is_plain_data(innermost(&field.ty)) {
            errors.at(
                &field.ty,
                format!(
                    "this is not a model; mark `{name}` as `#[data]`, `#[input]` or `#[output]`"
                ),
            );
            mark = Some("data");
        }
        if mark.is_none()
            && let Some(member) = in_another_collection(&field.ty)
        {
            let message = "a collection of models is a `Vec<M>`, an `[M; N]`, a `Many<M>` or a `Dynamic<M>`, \
                           with one index; if this is plain data, mark it `#[data]`";
            errors.at(&field.ty, message);
            let support = model.options.support();
            field.ty = parse_quote!(#support::Vec<#member>);
        }
        let ty = without_self(&field.ty, &model.ty);
        let recursive = mentions(&ty, &model.item.ident);
        let mut push = |shape, member: &Type| {
            let changes = matches!(shape, Shape::MemberChanges | Shape::LinkChanges);
            let field = if changes { format_ident!("__changes_{name}") } else { name.clone() };
            model.positions.entry(text(&name)).or_default().push(model.components.len());
            model.components.push(Component {
                name: name.clone(),
                field,
                shape,
                member: member.clone(),
                recursive,
                length: if let Type::Array(array) = bare(&ty) {
                    Some(array.len.clone())
                } else {
                    None
                },
                has_unknown_ports: false,
                rank: 0,
            });
        };
        match (mark, shape(&ty)) {
            (Some("links"), _) => push(Shape::LinkChanges, &ty),
            (Some(_), _) => {}
            (None, (shape, member)) => {
                push(shape, member);
                if shape == Shape::Dynamic {
                    push(Shape::MemberChanges, member);
                }
            }
        }
        if let Some(mark) = mark {
            model.data.push(Data { name, ty, changes: mark == "links" });
        }
    }
    check_parameters(&mut model, errors);
    model
}

/// Reports a component's type parameter that has no bound, and notes one that is only a `Model`.
fn check_parameters(model: &mut Model, errors: &mut Errors) {
    let (devs, clause) = (&model.options.devs, model.item.generics.where_clause.clone());
    for parameter in model.item.generics.type_params_mut() {
        let name = parameter.ident.to_string();
        let bounds = parameter.bounds.to_token_stream().to_string();
        if mentions(&clause, &name) || !matches!(&*bounds, "" | "Model") {
            continue;
        }
        let is_it = |each: &&mut Component| {
            !each.changes_structure()
                && matches!(bare(held(&each.member)), Type::Path(path) if path.path.is_ident(&name))
        };
        for component in model.components.iter_mut().filter(is_it) {
            component.has_unknown_ports = true;
            if parameter.bounds.is_empty() {
                errors.at(&parameter.ident, format!("`{name}` is a component's type, so it needs a bound: write `{name}: Model<Ports = Name>`, with ports that `ports!` declared"));
                parameter.colon_token.get_or_insert_default();
                parameter.bounds.push(parse_quote!(#devs::Model));
            }
        }
    }
}

/// The model within any `Box` or `Option`.
pub(super) fn held(ty: &Type) -> &Type {
    match outer(ty) {
        Some((name, Some(inner))) if name == "Box" || name == "Option" => held(inner),
        _ => ty,
    }
}

fn shape(ty: &Type) -> (Shape, &Type) {
    match (bare(ty), outer(ty)) {
        (Type::Array(array), _) => (Shape::Fixed, &array.elem),
        (_, Some((name, Some(member)))) if name == "Vec" => (Shape::Fixed, member),
        (_, Some((name, Some(member)))) if name == "Many" => (Shape::Many, member),
        (_, Some((name, Some(member)))) if name == "Dynamic" => (Shape::Dynamic, member),
        _ => (Shape::Single, ty),
    }
}

/// The type within any collections.
fn innermost(ty: &Type) -> &Type {
    match shape(ty) {
        (Shape::Single, _) => ty,
        (_, member) => innermost(member),
    }
}

/// What `ty` holds, if it is a collection of collections, or a standard one that cannot hold components.
fn in_another_collection(ty: &Type) -> Option<Type> {
    match (shape(ty), outer(ty)) {
        ((Shape::Single, _), Some((name, member)))
            if name == "VecDeque" || name == "LinkedList" =>
        {
            member.cloned()
        }
        ((Shape::Fixed, member), _) if shape(member).0 == Shape::Fixed => {
            Some(shape(member).1.clone())
        }
        _ => None,
    }
}

/// Whether `ty` is plainly no model. The compiler finds the others, at greater length.
fn is_plain_data(ty: &Type) -> bool {
    let is_named = |names: &str| {
        outer(ty).is_some_and(|(name, _)| names.split(' ').any(|plain| name == plain))
    };
    matches!(bare(ty), Type::Tuple(_) | Type::Reference(_))
        || is_primitive(ty)
        || is_named("String Time HashMap BTreeMap HashSet BTreeSet PhantomData")
}

fn function(mark: &str, field: &Field, model: &Type, errors: &mut Errors) -> Option<Function> {
    let (name, ty) = (field.ident.clone()?, without_self(&field.ty, model));
    let (parameters, answer) = match (mark, bare(&ty)) {
        ("observe", Type::FnPtr(written)) => {
            errors.at(
                &field.ty,
                format!("an observation takes no question; write `#[observe] {name}: Answer`"),
            );
            match &written.output {
                ReturnType::Type(_, answer) => (Vec::new(), (**answer).clone()),
                ReturnType::Default => (Vec::new(), parse_quote!(())),
            }
        }
        ("observe", _) => (Vec::new(), ty),
        (_, Type::FnPtr(syn::TypeFnPtr { inputs, output: ReturnType::Type(_, answer), .. })) => {
            (inputs.iter().map(|input| input.ty.clone()).collect(), (**answer).clone())
        }
        _ => {
            errors.at(
                field.ty.to_token_stream(),
                format!("write a request as `#[request] {name}: fn(Question) -> Answer`"),
            );
            (Vec::new(), syn::parse2(quote!(())).ok()?)
        }
    };
    Some(Function { name, observation: mark == "observe", parameters, answer, takes_cx: false })
}
