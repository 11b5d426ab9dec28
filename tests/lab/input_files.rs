//! Event files as people save them give the clean file's result, or say what is wrong and where.

use crate::support::{Desk, Ran, case};

const CLEAN: &str = "time,id,size,name\n1.5,1,0.25,Zoë\n90,2,1200.5,b\n3600,3,4,c\n";
const RESULT: &str =
    "time,port,id,size,name\n1.5,got,1,0.25,Zoë\n90,got,2,1200.5,b\n3600,got,3,4,c\n";

fn jobs(content: impl AsRef<[u8]>, flags: &str) -> Ran {
    Desk::with("in.csv", content).run(&format!("jobs run in.csv {flags}"))
}

#[test]
fn every_encoding_and_line_end_reads_the_same() {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let variants: [Vec<u8>; 9] = [
        CLEAN.into(),
        marked.clone().into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|letter| letter as u8).collect(),
    ];
    for variant in variants {
        assert_eq!(jobs(&variant, "").ok(), RESULT, "{variant:?}");
    }
}

#[test]
fn every_layout_reads_the_same() {
    let variants = [
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', "   "),
        CLEAN.replace('\n', ",,\n\n"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Time of arrival, by job\nExported,2024-03-01\n,,,\n# a comment\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        " Name ,SIZE,Id,Time (s),Port\nc,4,3,3600,\nZoë,.25,1,1.5, PUT\nb,1200.5,2,90,put".into(),
        "time,id,size,name,clerk\n15e-1,1.0,25E-2,\"Zoë\",x\n9e1,2,\"1,200.5\", \"b\",y\n3.6e3,3,4,c,z".into(),
        "time;id;size;name\n1,5;1;0,25;Zoë\n90;2;1.200,5;b\n3 600;3;4;c\n".into(),
        "time,id,size,name\n00:00:01:500,1,0.25,Zoë\n0:01:30.0,2,1200.5,b\n01:00:00,3,4,c\n".into(),
        "1.5 1 0.25 Zoë\n90 put 2 1200.5 b # the large one\n\t3600\t3 4 \"c\"\n".into(),
        "Arrivals\n1.5,1,0.25,Zoë\n90,2,1200.5,b\n3600,3,4,c\n".into(),
        "earliest,latest,id,size,name\n1.5,1.5,1,0.25,Zoë\n90,,2,1200.5,b\n3600,3600,3,4,c\n".into(),
    ];
    for variant in variants {
        assert_eq!(jobs(&variant, "").ok(), RESULT, "{variant}");
    }
}

#[test]
fn timestamps_count_from_the_stated_origin() {
    let civil = "time,id,size,name\n2024-02-28T23:30:01.5,1,0.25,Zoë\n\
                 2024-02-28 23:31:30,2,1200.5,b\n2024-02-29T00:30,3,4,c\n";
    assert_eq!(jobs(civil, "--origin 2024-02-28T23:30").ok(), RESULT);
    let offsets = "2024-03-31T00:30:01.5Z 1 0.25 Zoë\n2024-03-31 01:31:30+01:00 2 1200.5 b\n\
                   2024-03-31T03:30:00+02:00 3 4 c\n";
    assert_eq!(jobs(offsets, "--origin 2024-03-31T00:30:00Z").ok(), RESULT);

    jobs(civil, "").refuses(&["line 2", "`time`", "--origin"]);
    jobs(civil, "--origin 2024-02-29").refuses(&["line 2", "before the origin"]);
    jobs("45352.33 1 1 a", "--origin 2024-03-01").refuses(&["line 1", "no timestamp"]);
    jobs(offsets, "--origin 2024-03-31").refuses(&["line 1", "offset"]);
}

#[test]
fn a_number_that_may_be_a_thousand_is_never_guessed() {
    let points = "time;id;size;name\n1;1;1.200;a\n";
    jobs(points, "").refuses(&["line 2", "`size`", "`1.200`", "--decimal"]);
    assert!(jobs(points, "--decimal point").ok().ends_with(",1.2,a\n"));
    assert!(jobs(points, "--decimal comma").ok().ends_with(",1200,a\n"));
    assert!(jobs(format!("{points}2;2;0.5;b\n"), "").ok().contains(",1.2,a\n"));
    jobs(format!("{points}2;2;0,5;b\n"), "").refuses(&["line 2", "`1.200`"]);
    jobs("time,id,size,name\n1,1,\"1,200\",a\n", "").refuses(&["line 2", "`1,200`"]);
    jobs("time;id;size;name\n1;1;1.5;a\n", "--decimal comma").refuses(&["line 2", "`1.5`"]);
    jobs("time;id;size;name\n1;1.200;1;a\n", "").refuses(&["`id`", "1200", "--decimal"]);
}

#[test]
fn a_number_that_is_plainly_in_thousands_settles_those_below_it() {
    let points = "time,id,size,name\n1,1,\"1,234.5\",a\n2,\"2,500\",\"1,200\",b\n";
    let commas = "time;id;size;name\n1;1;1.234,5;a\n2;2.500;1.200;b\n";
    for file in [points, commas] {
        assert!(jobs(file, "").ok().ends_with("1,got,1,1234.5,a\n2,got,2500,1200,b\n"));
    }
}

#[test]
fn a_bad_row_is_named_with_its_column_and_its_cause() {
    let rows: [(&str, &[&str]); 14] = [
        ("soon,4,1,d", &["`time`", "`soon`"]),
        ("#REF!,4,1,d", &["`time`", "`#REF!`"]),
        (",4,1,d", &["`time`", "empty"]),
        ("-1,4,1,d", &["`time`", "negative"]),
        ("inf,4,1,d", &["`time`", "finite"]),
        ("1e30,4,1,d", &["`time`", "beyond"]),
        ("1:30,4,1,d", &["`time`", "hh:mm:ss"]),
        ("01/02/2024,4,1,d", &["`time`", "yyyy-mm-dd"]),
        ("5,4.5,1,d", &["`id`", "whole number"]),
        ("5,5000000000,1,d", &["`id`", "u32"]),
        ("5,4,NA,d", &["`size`", "`NA`"]),
        ("5,4,,d", &["`size`", "empty"]),
        ("5,4,1,5,d", &["5 cells"]),
        ("5,4,1,\"d\n6,5,1,e", &["quote"]),
    ];
    for (row, parts) in rows {
        jobs(format!("{CLEAN}{row}\n"), "").refuses(&[&["in.csv, line 5"], parts].concat());
    }
}

#[test]
fn a_bad_start_is_not_taken_for_a_title() {
    jobs(CLEAN.replace("time", "tme"), "").refuses(&["line 1", "`time`", "`tme`"]);
    jobs(CLEAN.replace("size", "sise"), "").refuses(&["`size`", "`sise`"]);
    jobs(CLEAN.replace("name", "ID"), "").refuses(&["line 1", "two columns"]);
    jobs("a few words\nand no events\n", "").refuses(&["`time`"]);
    jobs(b"PK\x03\x04", "").refuses(&["CSV"]);
    Desk::with("in", "l0 1 1\n20 2 0\n").run("packets run in").refuses(&["line 1", "`l0`"]);
}

#[test]
fn a_row_without_a_header_has_just_the_fields_of_its_port() {
    let panel = |row: &str| Desk::with("in", row).run("panel run in");
    panel("1 move_to 1").refuses(&["line 1", "`y`"]);
    panel("1 move_to 1 2 3").refuses(&["line 1", "`3`"]);
    panel("1 strat 1").refuses(&["line 1", "did you mean `start`"]);
    assert!(panel("1 MoveTo 1 2").ok().ends_with("1,moved,,1,2\n"));
    Desk::with("in", "1 2").run("bowl run in").refuses(&["no input port"]);
}

#[test]
fn an_empty_cell_takes_the_fields_default_and_an_unread_column_is_noted() {
    let rows = "time,value.time,to.x,to.y,shape,fragile,flor,stops\n1,2,3,4,dot,,5,[]\n";
    let ran = Desk::with("in.csv", rows).run("parcels run in.csv");
    assert!(ran.err.contains("`flor`"), "{}", ran.err);
    assert!(ran.ok().ends_with("\n1,got,2,3,4,Dot,false,,[]\n"));
}

#[test]
fn a_row_that_looks_like_a_comment_is_noted() {
    let ran = jobs("name,time,id,size\n#12,1,1,1\n\"#13\",2,1,1\n", "");
    assert!(ran.err.contains("line 2 is taken for a comment"), "{}", ran.err);
    assert!(ran.ok().ends_with("name\n2,got,1,1,#13\n"));
    let ran = jobs("name,time,id,size\n#1,1,1,1\n%2,2,1,1\n# a remark\n#3,3,1,1\n", "");
    assert!(ran.err.contains("line 2 is taken for a comment, like 2 more"), "{}", ran.err);
}

#[test]
fn every_form_of_interval_is_read_and_sent_to_explore() {
    let files = ["5..6", "[5, 6]", "\"[5,6]\"", "5.5±0.5", "5.5+-0.5", "5.5 +/- 0.5"]
        .into_iter()
        .flat_map(|date| [format!("time,id,size,name\n{date},1,1,a"), format!("{date} 1 1 a")])
        .chain(["earliest,latest,id,size,name\n5,6,1,1,a".into()])
        .chain(["time;id;size;name\n[5,0; 6,0];1;1;a".into()]);
    for file in files {
        jobs(&file, "").refuses(&["from 5 to 6", "`explore`"]);
    }
    jobs("6..5 1 1 a", "").refuses(&["ends at 5"]);
    jobs("0.2±0.5 1 1 a", "").refuses(&["before date 0"]);
}

#[test]
#[ignore = "needs DEVS_CASES"]
fn the_files_of_cadmium_and_cdpp_are_read() {
    let dates = |model: &str, file: &str| {
        let desk = Desk::with("in", case(&format!("formats/{file}")));
        desk.run(&format!("{model} run in --out out.csv")).ok();
        desk.column("out.csv", "time").join(" ")
    };
    let packets = dates("packets", "cadmium-iestream/test.txt");
    assert_eq!(packets, "10 20 30 40 50 50 60 70 80 90 90 90 100 110");
    let pulses = dates("panel", "cdpp-ev/pulse.ev");
    assert_eq!(pulses, "0.015 0.03 0.045 1.02 1.04 3.01 4.045 128.045 300");
    assert_eq!(dates("panel", "cdpp-ev/generator.ev"), "36000");
}
