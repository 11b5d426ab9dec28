//! `run`: parameters, dates and outputs.

use std::fs::File;

use crate::support::{Desk, Ran};

#[test]
fn the_end_date_is_included() {
    assert_eq!(Desk::new().run("bowl run --until 2").ok(), "time,port,value\n1,tick,1\n2,tick,2\n");
}

#[test]
fn a_dash_reads_standard_input() {
    let desk = Desk::with("in", "1 7 1\n");
    let ran = Ran::of(desk.command("packets run -").stdin(File::open(desk.path("in")).unwrap()));
    assert_eq!(ran.ok(), "time,port,value.0,value.1\n1,got,7,1\n");
}

#[test]
fn the_header_has_the_fields_of_every_port() {
    let desk = Desk::with("in", "1 start 5\n2 stop\n3 move_to -1 2\n");
    let expected = "time,port,value,x,y\n1,started,5,,\n2,stopped,,,\n3,moved,,-1,2\n";
    assert_eq!(desk.run("panel run in").ok(), expected);
}

#[test]
fn a_port_that_first_fires_after_the_header_loses_nothing() {
    let desk = Desk::with("in", "1 stop\n".repeat(100_000) + "2 move_to 3 4\n");
    desk.run("panel run in --out out.csv").ok();
    assert_eq!(desk.column("out.csv", "value").last().unwrap(), r#"{"x":3,"y":4}"#);
}

#[test]
fn json_lines_keep_every_digit_of_a_date() {
    let desk = Desk::with("in", "12345678901.000000001 move_to 1 2\n");
    let expected = "{\"time\":12345678901.000000001,\"port\":\"moved\",\"x\":1,\"y\":2}\n";
    assert_eq!(desk.run("panel run in --format jsonl").ok(), expected);
    desk.run("panel run in --out out.jsonl").ok();
    assert_eq!(desk.read("out.jsonl"), expected);
}

#[test]
fn what_is_written_reads_back() {
    let rows = "time,port,value.time,to.x,to.y,shape,fragile,floor,stops\n\
                1,got,0.5,-1,2,Dot,true,,[]\n\
                2,got,3,0,0,\"{\"\"Circle\"\":1.5}\",false,4,\"[1,2]\"\n";
    let desk = Desk::with("in.csv", rows.replace("got", "put"));
    assert_eq!(desk.run("parcels run in.csv").ok(), rows);
}

#[test]
fn inputs_of_one_date_keep_their_order_however_many() {
    let rows = |separator: &str| {
        (0..2000).map(|id| format!("{}{separator}{id},0\n", id / 700)).collect::<String>()
    };
    let desk = Desk::with("in.csv", rows(","));
    assert_eq!(
        desk.run("packets run in.csv").ok(),
        format!("time,port,value.0,value.1\n{}", rows(",got,"))
    );
}

#[test]
fn the_limit_on_the_steps_of_a_date_can_be_set() {
    let desk = Desk::with("in", "1 0\n".repeat(50));
    desk.run("checkout run in").ok();
    desk.run("checkout run in --max-steps-per-date 10").fails(1, &["date 1 has not ended"]);
}

#[test]
fn the_seed_decides_the_run() {
    let run = |seed: u32| Desk::new().run(&format!("queue run --until 20 --seed {seed}")).ok();
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_bad_parameter_is_named() {
    let desk = Desk::new();
    desk.run("checkout run --set clerk=2").refuses(&["`clerk`", "did you mean `clerks`"]);
    desk.run("checkout run --set clerks=two").refuses(&["`clerks`", "`two` is not a whole number"]);
    desk.run("checkout run --set clerks=-1").refuses(&["`clerks`", "negative"]);
    desk.run("checkout run --set clerks=0").refuses(&["from 1 to"]);
    desk.run("checkout run --set express=maybe").refuses(&["`express`", "`maybe`"]);
    desk.run("checkout run --until -1").refuses(&["negative"]);
    desk.run("bowl run --set at.z=1").refuses(&["`at.z`"]);
    desk.run("bowl run --set shape=Dott").refuses(&["`shape`", "did you mean `Dot`"]);
    desk.run("bowl run --set x=NaN").refuses(&["`x`", "not a number"]);
}

#[test]
fn a_flag_never_guesses_whether_a_comma_is_a_decimal_mark() {
    let desk = Desk::new();
    for flag in ["--until 1,125", "--set x=1,125", "--set n=1,125", "--set panic_at=1,125"] {
        desk.run(&format!("bowl run {flag}")).refuses(&["`1,125` may be 1.125 or 1125"]);
    }
    assert!(desk.run("bowl run --until 1,125.5").ok().ends_with("\n1125,tick,1125\n"));
}
