//! `modelDescription.xml`.

use std::fmt::Write;

use crate::export::Export;
use crate::scalar::{Scalar, ScalarKind};
use crate::variables::{Variable, VariableRole, Variables};

pub(crate) const TICKS_PER_UNIT: u64 = devs_runtime::Time::secs(1).ticks();
pub(crate) const LOG_CATEGORIES: [&str; 2] = ["logStatusWarning", "logStatusError"];

impl Export {
    pub(crate) fn description(&self) -> String {
        let Self { name, model, token, can_save, .. } = self;
        let about = escape(self.program.about().unwrap_or(model));
        let (can_restore, version) = (self.can_copy || *can_save, env!("CARGO_PKG_VERSION"));
        let ([warning, error], variables) = (LOG_CATEGORIES, &self.variables);
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="{name}" instantiationToken="{token}"
    description="{about}" generationTool="devs-dsl {version}" variableNamingConvention="flat">
  <CoSimulation modelIdentifier="{name}" hasEventMode="true" mightReturnEarlyFromDoStep="true"
      canHandleVariableCommunicationStepSize="true"
      canGetAndSetFMUState="{can_restore}" canSerializeFMUState="{can_save}"/>
  <UnitDefinitions>
    <Unit name="s"><BaseUnit s="1"/></Unit>
  </UnitDefinitions>
{}  <LogCategories>
    <Category name="{warning}"/>
    <Category name="{error}"/>
  </LogCategories>
  <DefaultExperiment startTime="0"/>
  <ModelVariables>
{}  </ModelVariables>
  <ModelStructure>
{}  </ModelStructure>
</fmiModelDescription>
"#,
            variables.types(),
            variables.elements(),
            variables.structure()
        )
    }
}

impl Variables {
    /// Variables with the same items have one type, so that importers let them be connected.
    fn enumerations(&self) -> Vec<&'static [&'static str]> {
        let mut all = Vec::new();
        for variable in &self.all {
            if let ScalarKind::Variants(items) = variable.kind
                && !all.contains(&items)
            {
                all.push(items);
            }
        }
        all
    }

    fn types(&self) -> String {
        let mut xml = String::new();
        for items in self.enumerations() {
            let _ = writeln!(xml, r#"    <EnumerationType name="{}">"#, type_name(items));
            for (value, item) in (1..).zip(items) {
                let _ = writeln!(xml, r#"      <Item name="{}" value="{value}"/>"#, escape(item));
            }
            xml += "    </EnumerationType>\n";
        }
        if xml.is_empty() {
            xml
        } else {
            format!("  <TypeDefinitions>\n{xml}  </TypeDefinitions>\n")
        }
    }

    pub(crate) fn elements(&self) -> String {
        self.all.iter().enumerate().map(|(reference, it)| it.element(reference)).collect()
    }

    /// An input acts only in a later step, so no output depends on one directly.
    fn structure(&self) -> String {
        let outputs = self.all.iter().enumerate().filter(|(_, variable)| {
            matches!(variable.role, VariableRole::Output | VariableRole::Observation(..))
        });
        let (mut xml, mut unknowns) = (String::new(), String::new());
        for (reference, _) in outputs {
            let _ = writeln!(xml, r#"    <Output valueReference="{reference}" dependencies=""/>"#);
            let _ = writeln!(unknowns, r#"    <InitialUnknown valueReference="{reference}"/>"#);
        }
        xml + &unknowns
    }
}

impl Variable {
    fn element(&self, reference: usize) -> String {
        use VariableRole::{Countdown, Input, Observation, Output, Parameter, Setting, Time};
        let is_float = matches!(self.kind, ScalarKind::Float | ScalarKind::Time);
        let (causality, variability) = match self.role {
            Time => ("independent", "continuous"),
            Parameter(_) | Setting => ("parameter", "fixed"),
            Input | Countdown => ("input", "discrete"),
            // It may move between events, as a level does.
            Observation(..) if is_float => ("output", "continuous"),
            Output | Observation(..) => ("output", "discrete"),
        };
        let (element, name) = (self.kind.element(), escape(&self.name));
        let more = match self.kind {
            ScalarKind::Clock if self.role == Countdown => format!(
                r#" intervalVariability="countdown" supportsFraction="true" resolution="{TICKS_PER_UNIT}""#
            ),
            ScalarKind::Clock => r#" intervalVariability="triggered""#.into(),
            ScalarKind::Time => r#" unit="s""#.into(),
            ScalarKind::Variants(items) => format!(r#" declaredType="{}""#, type_name(items)),
            _ => String::new(),
        };
        let has_start = matches!(self.role, Parameter(_) | Setting | Input);
        let end = match &self.start {
            _ if !has_start || self.kind == ScalarKind::Clock => "/>".into(),
            Scalar::Text(text) => format!(r#"><Start value="{}"/></String>"#, escape(text)),
            Scalar::Boolean(flag) => format!(r#" start="{flag}"/>"#),
            Scalar::Integer(number) => format!(r#" start="{number}"/>"#),
            Scalar::Float(number) => format!(r#" start="{number:?}"/>"#).replace("inf", "INF"),
        };
        format!(
            "    <{element} name=\"{name}\" valueReference=\"{reference}\" causality=\"{causality}\" \
             variability=\"{variability}\"{more}{end}\n"
        )
    }
}

/// No variable has such a name, as the standard demands.
fn type_name(items: &[&str]) -> String {
    escape(&format!("enum({})", items.join(", ")))
}

fn escape(text: &str) -> String {
    let letter = |letter| match letter {
        '&' | '<' | '>' | '"' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(letter)),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => letter.into(),
    };
    text.chars().map(letter).collect()
}
