//! Values whose type is known only at run time: their numbers, their leaves, and when they change.

use std::collections::BTreeMap;

use devs::Value;
use devs::inspect::TypeShape;
use devs::prelude::*;
use serde::{Deserialize, Serialize};

use crate::parts::secs;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Tank {
    Empty,
    Full { level: f64 },
    Leaking { level: f64 },
}

#[test]
fn an_integer_of_any_width_is_a_number() {
    for power in [0, 62, 63, 64, 100] {
        for sign in [1, -1] {
            assert_eq!(Value::Int(sign << power).as_f64(), Some(sign as f64 * 2_f64.powi(power)));
        }
    }
}

#[test]
fn an_empty_list_or_record_is_a_leaf() {
    let (value, mut names) =
        (Value::List(vec![Value::List(Vec::new()), Value::Record(Vec::new())]), Vec::new());
    value.for_each_leaf(|name, _| names.push(name.to_owned()));
    assert_eq!(names, ["0", "1"]);
}

#[test]
fn a_value_reads_back_as_what_it_was_made_from() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Due(Time);
    let all = (BTreeMap::from([(false, -1_i8), (true, 1)]), Due(Time::MAX), Tank::Empty);
    assert_eq!(Value::from_serialize(&all).unwrap().read(), Ok(all));
    assert_eq!(Value::Int(-3).read(), Ok(-3.0));
    assert!(Value::Int(-3).read::<Time>().unwrap_err().to_string().contains("negative"));
    assert!(Value::Bool(true).read::<Time>().unwrap_err().to_string().contains("a time such as"));
    let two = Value::Record(vec![("Empty".into(), Value::Empty); 2]);
    assert!(two.read::<Tank>().is_err());
}

#[test]
fn a_shape_has_the_names_at_any_depth_and_ends_in_a_type_that_wraps_itself() {
    #[derive(Deserialize)]
    #[expect(dead_code, reason = "only its shape is read")]
    struct Yard {
        tanks: Vec<Option<Tank>>,
        endless: Endless,
    }
    #[derive(Deserialize)]
    #[expect(dead_code, reason = "only its shape is read")]
    struct Endless(Option<Box<Endless>>);

    let shape = TypeShape::of::<Yard>();
    assert_eq!((shape.fields(""), shape.variants("")), (Some(&["tanks", "endless"][..]), None));
    assert_eq!(shape.variants("tanks.3"), Some(&["Empty", "Full", "Leaking"][..]));
    assert_eq!(shape.fields("tanks.3.Full"), Some(&["level"][..]));
    for path in ["tanks", "tanks.3.Empty", "tanks.3.Full.level", "pumps", "endless"] {
        assert_eq!((shape.fields(path), shape.variants(path)), (None, None), "{path}");
    }
    assert!(shape == TypeShape::of::<Option<Yard>>() && shape != TypeShape::of::<Tank>());
}

/// Each second, goes on to the next of each list.
#[atomic]
#[derive(Debug, Default)]
struct Slides {
    nth: usize,
}

const NAN: f64 = f64::NAN;

#[atomic]
impl Atomic for Slides {
    fn start(&mut self) -> Time {
        secs(1)
    }

    fn internal(&mut self) -> Time {
        self.nth += 1;
        secs(1)
    }

    #[observe]
    fn float(&self) -> f64 {
        [1.0, 1.0, NAN, NAN, 2.0, 2.0][self.nth]
    }

    #[observe]
    fn time(&self) -> Time {
        secs([1, 1, 2, 2, 3, 3][self.nth])
    }

    #[observe]
    fn word(&self) -> &'static str {
        ["a", "a", "b", "b", "c", "c"][self.nth]
    }

    #[observe]
    fn text(&self) -> String {
        self.word().into()
    }

    #[observe]
    fn list(&self) -> Vec<f64> {
        [&[NAN][..], &[NAN], &[NAN, 1.0], &[NAN, 1.0], &[NAN, 2.0], &[NAN, 2.0]][self.nth].into()
    }

    #[observe]
    fn tank(&self) -> Tank {
        match self.nth {
            0 | 1 => Tank::Full { level: NAN },
            2 | 3 => Tank::Leaking { level: NAN },
            _ => Tank::Leaking { level: 1.0 },
        }
    }

    /// It has only `Debug`.
    #[observe]
    fn reading(&self) -> Reading {
        Reading(["inf", "inf", "1.50", "1.50", "infinity", "infinity"][self.nth])
    }
}

struct Reading(&'static str);

impl std::fmt::Debug for Reading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

fn changes(path: &str) -> Vec<(Time, Value)> {
    let mut rows = Vec::new();
    let mut views = Views::new([View::new(path).unwrap().on_change()], |sample| {
        rows.push((sample.date, sample.value.clone()));
        Ok(())
    });
    Simulation::new(Slides::default()).watched(&mut views).run_until(secs(5)).unwrap();
    drop(views);
    rows
}

#[test]
fn a_value_of_any_kind_has_a_row_when_it_changes_and_none_while_it_is_still_nan() {
    for path in ["float", "time", "word", "text", "list", "tank", "reading"] {
        let dates: Vec<_> = changes(path).iter().map(|row| row.0).collect();
        assert_eq!(dates, [0, 2, 4].map(secs), "{path}");
    }
    assert_eq!(changes("word")[2].1, Value::Text("c".into()));
    assert_eq!(changes("tank")[2].1.read(), Ok(Tank::Leaking { level: 1.0 }));
}

#[test]
fn debug_text_is_a_number_only_if_a_number_is_written_so() {
    let values: Vec<_> = changes("reading").into_iter().map(|row| row.1).collect();
    let text = Value::Text("infinity".into());
    assert_eq!(values, [Value::Float(f64::INFINITY), Value::Float(1.5), text]);
}

#[test]
fn an_observed_function_has_the_shape_of_its_answer() {
    let description = Simulation::new(Slides::default()).part().description();
    let tank = description.functions.iter().find(|function| function.name == "tank").unwrap();
    assert_eq!(tank.shape.variants(""), Some(&["Empty", "Full", "Leaking"][..]));
}

#[test]
fn a_time_is_never_read_as_its_ticks_by_a_type_that_wraps_a_number() {
    #[derive(Deserialize)]
    struct Count(u64);
    let time = Value::Time(secs(2));
    assert_eq!(time.read::<Count>().ok().map(|count| count.0), time.read::<u64>().ok());
}
