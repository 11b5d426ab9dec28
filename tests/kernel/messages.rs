//! Messages without their types, as a monitor reads them.

use devs::inspect::Monitor;
use devs::prelude::*;
use devs::{BoxError, DynMessage, Path, Value};
use devs_runtime::Fields;
use serde::Serialize;

use crate::parts::*;

#[derive(Clone, Debug, Serialize)]
struct Job {
    time: u8,
    wait: Time,
    size: Size,
    done: Option<Time>,
    lost: Option<u8>,
    within: Within,
    kind: Result<u8, ()>,
}

#[derive(Clone, Debug, Serialize)]
struct Size(i32);

#[derive(Clone, Debug, Serialize)]
struct Within {
    time: f64,
}

#[test]
fn the_short_way_to_a_number_gives_what_the_fields_hold() {
    let message = ScriptOutput::Out(Job {
        time: 1,
        wait: Time::millis(2500),
        size: Size(-3),
        done: Some(secs(4)),
        lost: None,
        within: Within { time: 5.0 },
        kind: Ok(6),
    });
    let (message, mut fields) = (DynMessage::new(&message), Fields::default());
    message.read_fields(&mut fields).unwrap();
    let names = ["value.time", "wait", "size", "done", "lost", "within.time", "kind"];
    assert_eq!(fields.names(), names);
    assert_eq!(fields.values()[1..3], [Value::Time(Time::millis(2500)), Value::Int(-3)]);
    let numbers = ["wait", "size", "done", "within.time"].map(|name| message.number(name));
    assert_eq!(numbers, [2.5, -3.0, 4.0, 5.0].map(Some));
    assert!(message.number("lost").unwrap().is_nan());
    for name in ["time", "value", "kind", "within", "wait.more", "size.0", "waits"] {
        assert_eq!(message.number(name), None, "{name}");
    }
    let plain = DynMessage::new(&ScriptOutput::Out(7_u8));
    assert_eq!([plain.number("value"), plain.number("")], [Some(7.0), None]);
}

/// It has no `Serialize`.
#[derive(Clone, Debug)]
struct Sealed;

#[atomic]
#[derive(Debug)]
struct Courier {
    #[output]
    first: (),
    #[output]
    second: (),
    #[output]
    parcel: Sealed,
}

#[atomic]
impl Atomic for Courier {
    fn start(&mut self) -> Time {
        secs(2)
    }

    fn output(&self, out: &mut Outputs<Self>) {
        out.send(CourierOutput::Parcel(Sealed));
    }
}

coupled! {
    struct Depot { tickers: Vec<Ticker>, courier: Courier }
    couplings {}
}

/// Follows the messages alone.
#[derive(Default)]
struct Log(Vec<String>);

impl Monitor for Log {
    fn follows(&self) -> bool {
        false
    }

    fn follows_messages(&self) -> bool {
        true
    }

    fn message(&mut self, now: Time, from: &Path, sent: DynMessage<'_>) -> Result<(), BoxError> {
        let (port, position, number) = (sent.port(), sent.position(), sent.number("value"));
        let is_read = sent.read_fields(&mut Fields::default()).is_ok();
        self.0.push(format!("{now} {from} {port} {position} {number:?} {is_read}"));
        Ok(())
    }
}

#[test]
fn either_of_two_monitors_gets_each_message_and_without_serde_its_port() {
    let depot =
        || Simulation::new(Depot { tickers: vec![ticker(7, secs(3))], courier: Courier {} });
    let (mut first, mut second) = (Log::default(), Log::default());
    depot().watched(&mut (&mut first, ())).run_until(secs(3)).unwrap();
    depot().watched(&mut ((), &mut second)).run_until(secs(3)).unwrap();
    let expected = ["2 courier parcel 2 None false", "3 tickers[0] tick 0 Some(7.0) true"];
    assert_eq!([first.0, second.0], [expected; 2]);
}

coupled! {
    struct Firm { depots: Vec<Depot> }
    couplings {}
}

#[test]
fn an_empty_collection_outlines_its_members() {
    let sim = Simulation::new(Firm { depots: Vec::new() });
    let outline = sim.part().components().next().unwrap().member_outline().unwrap();
    let each =
        outline.components().map(|it| (it.name, it.is_collection, it.outline.unwrap().name()));
    assert_eq!(outline.name(), "Depot");
    assert!(each.eq([("tickers", true, "Ticker"), ("courier", false, "Courier")]));
}

#[test]
fn a_struct_within_a_newtype_is_spread() {
    #[derive(Clone, Debug, Serialize)]
    struct Wrapper(Within);
    let (message, mut fields) =
        (ScriptOutput::Out(Wrapper(Within { time: 5.0 })), Fields::default());
    DynMessage::new(&message).read_fields(&mut fields).unwrap();
    assert_eq!(fields.names(), ["value.time"]);
}

#[test]
fn the_names_follow_a_payload_whose_fields_change() {
    #[derive(Clone, Debug)]
    struct Sparse([&'static str; 2]);

    impl Serialize for Sparse {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            use serde::ser::SerializeStruct;
            let mut fields = serializer.serialize_struct("Sparse", 2)?;
            self.0.iter().try_for_each(|name| fields.serialize_field(name, &0))?;
            fields.end()
        }
    }

    let (letters, mut fields) = ("abcdefghijklmnop", Fields::default());
    for nth in 0..64 {
        let names = [nth / 8, 8 + nth % 8].map(|at| &letters[at..=at]);
        DynMessage::new(&ScriptOutput::Out(Sparse(names))).read_fields(&mut fields).unwrap();
        assert_eq!(fields.names(), names);
    }
}
