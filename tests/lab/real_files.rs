//! Event files as their owners publish them, and the options that say what they mean.

use crate::support::{Desk, Ran};

fn run(model: &str, content: &str, flags: &str) -> Ran {
    Desk::with("in", content).run(&format!("{model} run in {flags}"))
}

/// The rows of the outputs, with blanks between them.
#[track_caller]
fn rows(ran: Ran) -> String {
    ran.ok().lines().skip(1).map(|row| row.replacen(",got", "", 1)).collect::<Vec<_>>().join(" ")
}

/// Reads orders, and checks the rows and that the notes are just those with these words.
#[track_caller]
fn reads(content: &str, flags: &str, expected: &str, notes: &[&str]) {
    let ran = run("orders", content, flags);
    let told: Vec<_> = ran.err.lines().collect();
    let are_told = notes.iter().all(|note| told.iter().any(|line| line.contains(note)));
    assert!(are_told && told.len() == notes.len(), "{content}: {}", ran.err);
    assert_eq!(
        rows(ran).replace(",,", "").replace(", ", " ").trim_end_matches(','),
        expected,
        "{content}"
    );
}

#[track_caller]
fn refuses(content: &str, flags: &str, parts: &[&str]) {
    run("orders", content, flags).refuses(parts);
}

/// The dates of a file that has these, as they are read.
#[track_caller]
fn dates(dates: &[&str], flags: &str) -> String {
    let lines: String = dates.iter().map(|date| format!("\"{date}\",a,1\n")).collect();
    rows(run("orders", &format!("time,id,count\n{lines}"), flags)).replace(",a,1,,", "")
}

#[test]
fn the_one_column_that_can_be_the_date_is_taken() {
    reads("id,arrivalTime,count\na,1.5,2\n", "", "1.5,a,2", &["`arrivalTime` is taken"]);
    let log = "case:concept:name,count,time:timestamp\nc,3,2020-05-04 09:00:30+02:00\n";
    reads(log, "--origin 2020-05-04T07:00Z --column id=case:concept:name", "30,c,3", &["is taken"]);
    reads("id,count,placed\na,1,00:01:00\n", "", "60,a,1", &["`placed` is taken"]);
    reads(
        "id,count,Day,Start time\na,1,2024-03-01,8:30\n",
        "",
        "30600,a,1",
        &["is taken", "one timestamp"],
    );
    assert_eq!(rows(run("visits", "arrival_time,service_time\n1,2\n", "")), "1,2,");

    refuses(
        "start_time,end_time,id,count\n1,2,a,1\n",
        "",
        &["`start_time`, `end_time`", "--column"],
    );
    refuses("row,id,count\n1,a,1\n", "", &["line 1", "no column `time`", "--column"]);
    refuses("interarrival_time,id,count\n1,a,1\n", "", &["--gaps"]);
}

#[test]
fn the_user_says_which_column_is_which() {
    let file = "Begin,End,Ref,N (pcs),count\n1,2,a,3,9\n";
    let flags = "--column time=end --column id=Ref --column count=N";
    reads(file, flags, "2,a,3", &["`Begin`, `count`", "no change of unit"]);
    reads("time,id\n4,a\n", "--column count=time --column time=time", "4,a,4", &[]);
    reads(
        "a 7 1.5 x\nb 8 2 y\n",
        "--column time=3 --column id=1 --column count=2",
        "1.5,a,7 2,b,8",
        &["`4`"],
    );
    assert_eq!(
        rows(run("panel", "time,Activity,value\n1,start,2\n", "--column port=Activity")),
        "1,started,2"
    );

    refuses(file, "--column time=Ende", &["line 1", "did you mean `End`"]);
    refuses(file, "--column time=End", &["`id`", "--column"]);
    refuses("1 a 1\n", "--column time=End", &["no header"]);
    let weights = "time,id,count,weight (kg),weight (lb)\n1,a,2,1,2.2\n";
    refuses(weights, "", &["`weight (kg)` and `weight (lb)`", "--column"]);
    refuses("time (s),time (min),id,count\n60,1,a,1\n", "", &["line 1", "--column"]);
    let chosen = Ran::of(
        Desk::with("in", weights).command("orders run in").arg("--column=weight=weight (kg)"),
    );
    assert_eq!(rows(chosen), "1,a,2,1,");
}

#[test]
fn timestamps_are_read_in_the_forms_that_people_write() {
    let forms = [
        "2024-03-01 8:30",
        "2024/3/1 8:30:00 AM",
        "2024.03.01 08:30",
        "1 Mar 2024 8:30 am",
        "March 1, 2024, 08:30",
        "01-MAR-24 08:30:00",
    ];
    assert_eq!(dates(&forms, "--origin 2024-03-01T08:00"), ["1800"; 6].join(" "));
    let offsets = [
        "2024-03-01 09:30:00 +0100",
        "2024-03-01 08:30:00+00",
        "2024-03-01 3:00 -05:30",
        "2024-03-01 8:30 UTC",
    ];
    assert_eq!(dates(&offsets, "--origin 2024-03-01T08:00Z"), ["1800"; 4].join(" "));
    reads("2024-03-01 9:30:00 PM +0100 a 1\n", "--origin 2024-03-01T20:00Z", "1800,a,1", &[]);
    reads("2024-03-01 09:30:00 -1000 1\n", "--origin 2024-03-01T09:00", "1800,-1000,1", &[]);
    for wrong in ["2024-02-30", "2024-03-01 25:00", "2024-03-01 13:30 PM", "2024-03-01 8:30 EST"] {
        refuses(&format!("time,id,count\n{wrong},a,1\n"), "--origin 2024-01-01", &[wrong]);
    }
}

#[test]
fn the_order_of_day_and_month_comes_from_the_file_or_from_the_user() {
    assert_eq!(
        dates(&["3/1/2019 8:05", "3/2/2019 8:05", "3/14/2019 8:05"], "--origin first"),
        "0 86400 1123200"
    );
    assert_eq!(
        dates(&["01.03.2019", "02.03.2019", "14.03.2019"], "--origin first"),
        "0 86400 1123200"
    );
    assert_eq!(dates(&["3/1/19", "3/14/19"], "--origin 3/1/19"), "0 1123200");
    for (order, second) in [("dmy", 31), ("mdy", 1)] {
        let read =
            dates(&["1/1/2019", "1/2/2019"], &format!("--origin first --date-order {order}"));
        assert_eq!(read, format!("0 {}", second * 86_400));
    }
    for open in ["1/2/2019", "24/03/01", "14/3/2019,a,1\n3/14/2019"] {
        refuses(&format!("time,id,count\n{open},a,1\n"), "--origin 1999-01-01", &["--date-order"]);
    }
}

#[test]
fn a_day_and_a_time_in_two_columns_are_one_timestamp() {
    let file = "date,time,id,count\n2024-03-01,23:30:00,a,1\n2024-03-02,0:15,b,1\n";
    reads(file, "", "84600,a,1 87300,b,1", &["date 0 is 2024-03-01T00:00:00"]);
    reads(file, "--origin 23:00:00", "1800,a,1 4500,b,1", &["date 0 is 2024-03-01T23:00:00"]);
    reads(file, "--origin 2024-02-29", "171000,a,1 173700,b,1", &[]);
    reads(file, "--origin first", "0,a,1 2700,b,1", &[]);
    refuses(&file.replace("2024-03-02", ""), "--origin first", &["line 3", "`date`"]);
    let born = "time,born,id,count\n00:00:05,1980-01-01,a,1\n";
    reads(born, "", "5,a,1", &["take no account of `born`", "no port reads"]);
    reads(born, "--column date=born --origin 1979-12-31", "86405,a,1", &[]);
}

#[test]
fn clock_readings_are_read_as_people_and_other_simulators_write_them() {
    assert_eq!(
        dates(&["12:00:01 AM", "8:30 AM", "12 pm", "8:30:00 P.M."], ""),
        "1 30600 43200 73800"
    );
    reads("8:30:00 PM 7 1\n", "", "73800,7,1", &[]);
    reads("08:30:00 pm 1\n", "", "30600,pm,1", &["fits its port only if"]);
    assert_eq!(dates(&["8:05", "25:00"], "--clock hh:mm"), "29100 90000");
    assert_eq!(dates(&["8:05.5", "75:00"], "--clock mm:ss"), "485.5 4500");
    refuses("8:00 a 1\n", "", &["--clock"]);
    assert_eq!(dates(&["00:00:00:1500", "00:00:75:000", "00:02:60:000"], ""), "1.5 75 180");
    let fifths = ["00:00:01:000:500", "00:00:02:000:0.5", "00:00:03:000:500:7"];
    assert_eq!(dates(&fifths, ""), "1.0005 2.0005 3.000500007");
}

#[test]
fn units_gaps_and_the_first_row_set_the_dates() {
    assert_eq!(dates(&["0.5", "1.5", "00:00:10"], "--unit min --gaps"), "30 120 130");
    assert_eq!(dates(&["1709280000123", "1709280001124"], "--unit ms --origin first"), "0 1.001");
    assert_eq!(dates(&["1709280000123"], "--unit ms --origin 1709280000000"), "0.123");
    assert_eq!(dates(&["2"], "--unit h --origin 01:30:00"), "1800");
    let visits = "At (h),service_time (min),due\n1,2,\n";
    assert_eq!(rows(run("visits", visits, "--unit time=h --unit service_time=min")), "3600,120,");
    assert!(
        run("visits", visits, "")
            .err
            .contains("no change of unit; make seconds of it with `--unit`")
    );
    assert_eq!(rows(run("visits", "1 2 3\n", "--unit min")), "60,120,180");
    let stamps = "time,service_time,due\n2024-03-01 08:00,2,2024-03-01 08:01\n";
    assert_eq!(rows(run("visits", stamps, "--origin first")), "0,2,60");
    reads(
        "time,id,count,weight\n1,a,1,2\n",
        "--unit weight=min --unit wieght=h",
        "1,a,1,120",
        &["`wieght`"],
    );
    refuses("5 a 1\n4 a 1\n", "--origin first", &["line 2", "before the origin", "--origin"]);
    reads(
        "45352.25 a 1\n45352.5 a 1\n",
        "--origin first",
        "0,a,1 0.25,a,1",
        &["spreadsheet's days"],
    );
    assert_eq!(dates(&["45352.25", "45352.5"], "--origin first --unit d"), "0 21600");
    refuses("1709280000123 a 1\n", "", &["--unit"]);
}

#[test]
fn titles_that_look_like_a_header_or_an_event_are_passed_over() {
    let titles = [
        ("2024 orders", 1),
        ("2024", 1),
        ("Report,Orders\nTime,12.30", 0),
        ("Time,Zone", 0),
        ("{\"logger\": 2}\n", 0),
        ("Arrival time report\nStore 5, March\n", 0),
        ("\"Orders,\nby time\"", 0),
    ];
    for (title, notes) in titles {
        let notes = &["taken for a title"][..notes];
        reads(&format!("{title}\ntime,id,count\n1,a,1\n"), "", "1,a,1", notes);
    }
    reads("time,id,\"count\n(s)\"\n1,a,1\n", "", "1,a,1", &[]);
    reads("1 time 5\n", "", "1,time,5", &[]);
    refuses("1,a,1\ntime,id,count\n2,b,1\n", "", &["line 2"]);
}

#[test]
fn a_number_that_nothing_settles_is_noted_and_a_whole_one_refused() {
    reads(
        "time\tid\tcount\n1.200\ta\t1\n",
        "",
        "1.2,a,1",
        &["may be 1.200 or 1200; say which with `--decimal"],
    );
    reads("time;id;count\n1,200;a;1\n", "", "1.2,a,1", &["may be 1.200 or 1200"]);
    for open in ["time\tid\tcount\n1\ta\t1.000\n", "time;id;count\n1;a;1,000\n", "1 a 1.000\n"] {
        refuses(open, "", &["`count`", "or 1000", "--decimal"]);
    }
    for settled in ["time,id,count\n0.5,a,1.000\n", "0.5\ta\t1.000\n", "0:0:0:500 a 1.000\n"] {
        reads(settled, "", "0.5,a,1", &[]);
    }
    reads("time,id,count\n1.200,a,1.000\n", "", "1.2,a,1", &[]);
    reads("time\tid\tcount\n1.200\ta\t1.000\n", "--decimal comma", "1200,a,1000", &[]);
    reads("time;id;count;weight\n1;a;1;12,5 %\n", "", "1,a,1,0.125", &[]);
    refuses("time,id,count\n1,a,100%\n", "", &["`100%` is not a whole number"]);
}

#[test]
fn a_row_never_vanishes_in_silence_and_a_total_is_no_event() {
    reads(
        "id,time,count,note\n#12,1,3,\nA,2,1,\n",
        "",
        "2,A,1",
        &["line 2 is taken for a comment"],
    );
    let file = "id,time,count\na,1,1\nb,2,2\n";
    for total in ["Total,3,3", "TOTAL:,,3\n,,", "Grand Total,3,3\n# the end"] {
        reads(
            &format!("{file}{total}\n"),
            "",
            "1,a,1 2,b,2",
            &["line 4: this row looks like a total, and is left out"],
        );
    }
    reads("count,time,id\n1,1,a\n1,Total\n", "", "1,a,1", &["left out"]);
    reads("time,id,count\n1,a,1\nTotal,,1\n", "", "1,a,1", &["left out"]);
    reads(&format!("{file}\"Total\",3,3\n"), "", "1,a,1 2,b,2 3,Total,3", &[]);
    reads("id,time,count\nSum,1,1\nSum,2,2\n", "", "1,Sum,1 2,Sum,2", &["is read as a row"]);
}

#[test]
fn tabs_part_the_cells_of_a_file_without_a_header() {
    assert_eq!(
        rows(run("orders", "1\tAB 12\t3\t\tx y\n2\tb\t4\t2.5\t8\n", "")),
        "1,AB 12,3,,x y 2,b,4,2.5,8"
    );
    reads("1\t\ta\t\t3\n10\ta 3\n", "", "1,a,3 10,a,3", &["split at every blank"]);
    refuses("1\ta\t3\t2\tx\n2\tb\t\t2\t5\n", "", &["line 2", "`count`"]);
}

#[test]
fn quotes_and_missing_values_are_read_as_r_and_pandas_write_them() {
    let r = "\"time\" \"id\" \"count\" \"weight\" \"note\"\n1 \"say \\\"hi\\\", ok\" 1 NA \"NA\"\n2 \"5\\\"\" 1 2 NA\n";
    assert_eq!(rows(run("orders", r, "")), "1,\"say \"\"hi\"\", ok\",1,,\"NA\" 2,\"5\"\"\",1,2,");
    assert_eq!(rows(run("orders", "time,id,count\n1,\"C:\\\",1\n", "")), "1,C:\\,1,,");
    let all_quoted =
        "\"time\",\"id\",\"count\",\"weight\",\"note\"\n\"1\",\"a\",\"1\",\"NA\",\"\"\n";
    assert_eq!(rows(run("orders", all_quoted, "")), "1,a,1,,");
    let desk = Desk::with("in", "time,port,value\n1,count,NA\n2,place,NA\n3,note,NA\n");
    let trace = desk.run("shapes run in --trace").err;
    assert!(
        ["count: None", "place: None", "note: Some(\"NA\")"]
            .iter()
            .all(|line| trace.contains(line)),
        "{trace}"
    );
}

#[test]
fn json_lines_may_nest_and_may_leave_keys_out() {
    let lines = "{\"t\": 1, \"id\": \"a\", \"count\": 1}\n{\"count\": 2.0, \"id\": \"b\", \"t\": 1.200, \"weight\": 3, \"x\": 0}\n";
    reads(lines, "", "1,a,1 1.2,b,2,3", &["`t` is taken", "no port reads the column `x`"]);
    refuses("{\"time\": 1, \"id\": \"a\", \"count\": 1}\n{\"time\": 2,\n", "", &["line 2", "JSON"]);
    refuses("[\n{\"time\": 1}\n]", "", &["one object on each line"]);
    let nested =
        r#"{"time":1,"value.time":2,"to":{"x":3,"y":4},"shape":"Dot","floor":null,"stops":[5]}"#;
    assert_eq!(rows(run("parcels", nested, "")), "1,2,3,4,Dot,false,,[5]");
}

#[test]
fn a_witness_replays_whatever_options_its_file_needed() {
    let desk = Desk::with("in", "Ref,When,size,name\n1,0.05..0.2,2,NA\n");
    let explore = "scale explore in --column time=When --column id=Ref --unit min --witnesses w";
    desk.run(explore).fails(1, &["too late"]);
    desk.run("scale run w/failure.csv --unit min").fails(1, &["too late"]);
    assert!(desk.read("w/failure.csv").contains("give no `--column`"));
}

#[test]
fn an_optional_field_that_misses_its_column_is_named() {
    let file = "time,id,count,Weight in kg,Colour\n1,a,2,3.5,red\n";
    let missed = "no column is `weight`; is it `Weight in kg`?";
    reads(file, "", "1,a,2", &["no port reads the column `Weight in kg`, `Colour`", missed]);
    reads("time,id,count,Colour\n1,a,2,red\n", "", "1,a,2", &["no port reads the column `Colour`"]);
}
