//! `serve`, from a file of lines, in lock-step, and from R.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Desk, ROOT, Ran};

/// The lines that `program` answers to `lines`, after its greeting.
fn answers(program: &str, lines: impl AsRef<[u8]>) -> Vec<String> {
    let desk = Desk::with("lines", lines);
    let lines = std::fs::File::open(desk.path("lines")).unwrap();
    let said = Ran::of(desk.command(program).stdin(lines)).ok();
    said.lines().skip(1).map(str::to_owned).collect()
}

fn parse(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

fn ask(program: &str, requests: &[Value]) -> Vec<Value> {
    let lines: String = requests.iter().map(|request| format!("{request}\n")).collect();
    answers(program, lines).iter().map(|line| parse(line)).collect()
}

fn rows(answers: &[Value], key: &str) -> Vec<Value> {
    answers.iter().filter_map(|answer| answer[key].as_array()).flatten().cloned().collect()
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let desk = Desk::new();
    let mut command = desk.command("checkout serve --set clerks=2");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(output.next().unwrap().unwrap(), r#"{"ok":true,"version":1,"model":"Store"}"#);
    let mut ask = move |request: Value| {
        writeln!(input, "{request}").unwrap();
        parse(&output.next().unwrap().unwrap())
    };
    assert_eq!(ask(json!({"command": "describe"}))["parameters"]["clerks"], 2);

    // Each customer comes at the very date at which the last one leaves.
    let mut now = json!(0);
    for leaves in [1.5, 3.0, 4.5] {
        let customer = json!({"service": 1.5});
        ask(json!({"command": "inject", "time": now, "port": "arrive", "value": customer}));
        let answer = ask(json!({"command": "run_to_output", "port": "depart"}));
        assert_eq!(answer["outputs"][0]["time"].as_f64(), Some(leaves));
        now = answer["now"].clone();
    }
    drop(ask);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_run_in_pieces_has_the_outputs_and_the_views_of_the_command_run() {
    for (classic, every) in [(false, None), (true, Some(2.5))] {
        let said = ask(
            "queue serve --set servers=2",
            &[
                json!({"command": "start", "seed": "18446744073709551615", "set": {"load": 1.5},
                    "classic": classic, "views": ["station.waiting"], "every": every}),
                json!({"command": "step"}),
                json!({"command": "run_before", "time": 10}),
                json!({"command": "run_to_output", "port": "done"}),
                json!({"command": "run_to_output", "until": 30}),
                json!({"command": "run_until", "time": "50"}),
            ],
        );
        let desk = Desk::new();
        let flags = if classic { "--classic --every 2.5" } else { "" };
        desk.run(&format!(
            "queue run --set servers=2 --set load=1.5 --seed 18446744073709551615 --until 50 \
             --view station.waiting --view-out views.jsonl --out outputs.jsonl {flags}"
        ))
        .ok();
        let native = |name| desk.read(name).lines().map(parse).collect::<Vec<_>>();
        let nested = |row: &Value| {
            let value = json!({"wait": row["wait"], "service": row["service"]});
            json!({"time": row["time"], "port": row["port"], "value": value})
        };
        assert!(native("outputs.jsonl").len() > 50);
        assert_eq!(
            rows(&said, "outputs"),
            Vec::from_iter(native("outputs.jsonl").iter().map(nested))
        );
        assert_eq!(rows(&said, "views"), native("views.jsonl"));
    }
}

#[test]
fn a_bad_line_gets_an_error_and_changes_nothing() {
    let deep =
        format!(r#"{{"command":"inject","value":{}{}}}"#, "[".repeat(9999), "]".repeat(9999));
    let long = "x".repeat(17 << 20);
    let bad: [(&[u8], &str); 21] = [
        (b"", "no JSON object"),
        (b"[1]", "no JSON object"),
        (br#"{"command":"step"} {"#, "trailing"),
        (b"{\"command\":\"\xff\"}", "UTF-8"),
        (deep.as_bytes(), "too deeply"),
        (long.as_bytes(), "16 MiB"),
        (b"{}", "needs `command`"),
        (br#"{"command":"stpe"}"#, "did you mean `step`"),
        (br#"{"command":"step","version":2}"#, "version 1, not 2"),
        (br#"{"command":"run_until","tmie":9}"#, "did you mean `time`"),
        (br#"{"command":"run_until","time":9,"time":8}"#, "twice"),
        (br#"{"command":"run_until","time":-1}"#, "negative"),
        (br#"{"command":"run_until","time":0.5}"#, "in the past"),
        (br#"{"command":"run_to_output","until":0.5}"#, "in the past"),
        (br#"{"command":"run_to_output","port":"leave"}"#, "no output `leave`"),
        (br#"{"command":"inject","time":2,"port":"arrive","value":{}}"#, "`service`"),
        (br#"{"command":"inject","time":1,"port":"arrive","value":{"service":1}}"#, "is over"),
        (br#"{"command":"observe","path":"clerks[*].wait"}"#, "wait"),
        (br#"{"command":"start","set":{"clerks":"many"}}"#, "clerks"),
        (br#"{"command":"start","views":["till.waiting"]}"#, "till"),
        (br#"{"command":"start","seed":1.2345678901234567e19}"#, "as text"),
    ];
    let before = concat!(
        "\u{feff}",
        r#"{"command":"inject","time":0,"port":"arrive","value":{"service":3}}"#,
        "\r\n",
        r#"{"command":"run_until","time":1,"version":1}"#,
        "\n"
    );
    let after = r#"{"command":"run_until","time":"never"}"#;
    let between = bad.map(|(line, _)| [line, b"\n"].concat()).concat();
    let said = answers("checkout serve", [before.as_bytes(), &between, after.as_bytes()].concat());
    assert_eq!(said.len(), bad.len() + 3);
    for ((_, part), answer) in bad.iter().zip(&said[2..]) {
        assert!(answer.starts_with(r#"{"ok":false,"kind":"input""#), "{answer}");
        assert!(answer.contains(part), "no {part} in {answer}");
    }
    let last = said.last().unwrap();
    assert_eq!(last, &answers("checkout serve", [before, after].concat())[2]);
    assert_eq!(parse(last)["outputs"][0]["time"], 3);
}

#[test]
fn a_failure_has_its_place_and_the_outputs_before_it_and_a_start_goes_past_it() {
    let run = json!({"command": "run_until", "time": 5});
    let broken = json!({"command": "start", "set": {"panic_at": 3}});
    let said =
        ask("bowl serve", &[broken, run.clone(), run.clone(), json!({"command": "start"}), run]);
    for failed in &said[1..3] {
        let place = json!([failed["ok"], failed["kind"], failed["path"], failed["time"]]);
        assert_eq!(place, json!([false, "model", "Bowl", 3]));
    }
    let counts = [1, 2, 4].map(|at| said[at]["outputs"].as_array().unwrap().len());
    assert_eq!(counts, [3, 0, 5]);
}

#[test]
fn dates_keep_every_tick() {
    let lines = r#"{"command":"inject","time":12345678901.000000001,"port":"stop"}
        {"command":"run_to_output"}"#;
    let output = r#"[{"time":12345678901.000000001,"port":"stopped","value":null}]"#;
    assert!(answers("panel serve", lines)[1].contains(output));
}

#[test]
#[ignore = "needs some seconds"]
fn a_run_without_end_pauses_and_goes_on() {
    let lines = "{\"command\":\"run_until\",\"time\":\"never\"}\n{\"command\":\"step\"}";
    let said = answers("bowl serve", lines);
    assert!(said[0].starts_with(r#"{"ok":false,"kind":"limit""#));
    assert!(said[0].ends_with(r#"{"time":1000000,"port":"tick","value":1000000}]}"#));
    assert_eq!(parse(&said[1])["outputs"][0]["value"], 1_000_001);
}

#[test]
#[ignore = "needs R, with jsonlite and processx"]
fn the_sweep_of_the_manual_in_r_equals_the_command_sweep() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/serve.md")).unwrap();
    let blocks = page.split("```r\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let script = blocks.collect::<String>();
    let script = script.replace("target/release/examples/queue", &Desk::words("queue")[0]);
    let desk = Desk::with("sweep.R", script + "write.csv(runs, 'r.csv')\n");
    Ran::of(desk.tool("Rscript").arg("sweep.R")).ok();

    desk.write(
        "plan.toml",
        "until = 200\nevery = 10\nviews = ['station.waiting']\n\
         [factors]\nseed = [1, 2, 3]\nservers = [1, 2]\nload = [0.5, 0.8]\n\
         [metrics]\nwait = 'mean(done.wait)'\nline = 'last(station.waiting)'",
    );
    desk.run("queue sweep plan.toml").ok();
    let (ours, theirs) = (desk.table("plan.results/runs.csv"), desk.table("r.csv"));
    assert_eq!((ours.len(), theirs.len()), (12, 12));
    for (ours, theirs) in ours.iter().zip(&theirs) {
        for column in ["seed", "servers", "load", "wait", "line"] {
            let [ours, theirs] = [ours, theirs].map(|row| row[column].parse::<f64>().unwrap());
            assert!((ours - theirs).abs() < 1e-9, "{column}: {ours} and {theirs}");
        }
    }
}
