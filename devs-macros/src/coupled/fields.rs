//! Sorting the fields of a coupled model.

use quote::{ToTokens, format_ident, quote};
use syn::{Field, Fields, Ident, ItemStruct, ReturnType, Type, parse_quote};

use crate::common::errors::Errors;
use crate::common::functions::Function;
use crate::common::generics::{check_all_used, own_type};
use crate::common::marks;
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

pub(super) fn read(mut item: ItemStruct, errors: &mut Errors) -> Model {
    let mut options = MacroOptions::take(&mut item.attrs, errors);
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
    let mut functions = Vec::new();
    if let Fields::Named(fields) = &mut item.fields {
        let mut names = Vec::new();
        for mut field in std::mem::take(&mut fields.named) {
            let mark = marks::take(&mut field.attrs, &MARKS, errors);
            // A port and a component may share a name: `self.queue` and `queue.x` do not clash.
            let name = (field.ident.clone(), matches!(mark, None | Some("data" | "links")));
            if names.contains(&name) {
                errors.at(&field.ident, "this name is declared twice");
                continue;
            }
            names.push(name);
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

    let (components, data, select) = Default::default();
    let mut model = Model { item, ty, options, ports, functions, components, data, select };
    for field in &mut model.item.fields {
        let mut mark = marks::take(&mut field.attrs, &MARKS, errors);
        let Some(name) = field.ident.clone() else { continue };
        if mark.is_none() && is_plain_data(shape(&field.ty).1) {
            errors.at(
                &field.ty,
                format!(
                    "this is not a model; mark `{name}` as `#[data]`, `#[input]` or `#[output]`"
                ),
            );
            mark = Some("data");
        }
        let ty = without_self(&field.ty, &model.ty);
        let recursive = mentions(&ty, &model.item.ident);
        let mut push = |shape, member: &Type| {
            let changes = matches!(shape, Shape::MemberChanges | Shape::LinkChanges);
            let field = if changes { format_ident!("__changes_{name}") } else { name.clone() };
            model.components.push(Component {
                name: name.clone(),
                field,
                shape,
                member: member.clone(),
                recursive,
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
    model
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

/// Whether `ty` is plainly no model. The compiler finds the others, at greater length.
fn is_plain_data(ty: &Type) -> bool {
    let is_named = |names: &str| {
        outer(ty).is_some_and(|(name, _)| names.split(' ').any(|plain| name == plain))
    };
    matches!(bare(ty), Type::Tuple(_) | Type::Reference(_))
        || is_named("u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool char")
        || is_named("String Time HashMap BTreeMap PhantomData")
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
    Some(Function { name, observation: mark == "observe", parameters, answer })
}
