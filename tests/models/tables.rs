//! The tables that models are built from.

use devs::Time;

#[derive(Debug, PartialEq, serde::Deserialize)]
struct Road {
    from: String,
    to: String,
    length: Time,
    toll: Option<f64>,
}

fn read(text: &str) -> Result<Vec<Road>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    devs::lab::read_table(&file).map_err(|error| error.to_string())
}

#[test]
fn a_table_as_a_spreadsheet_saves_it_equals_the_clean_one() {
    let road = |from: &str, to: &str, millis, toll| Road {
        from: from.into(),
        to: to.into(),
        length: Time::millis(millis),
        toll,
    };
    let roads = [road("a", "b", 1500, None), road("b", "c", 2000, Some(0.25))];
    assert_eq!(read("from,to,length,toll\na,b,1.5,\nb,c,2,0.25\n").unwrap(), roads);
    let saved = "\u{feff}Roads of the county\r\n\r\nLength (km);From;TO;Toll\r\n1,5;a;b;\r\n;;;\r\n2;b;c;0,25\r\n";
    assert_eq!(read(saved).unwrap(), roads);
}

#[test]
fn a_bad_table_is_refused_with_its_place() {
    for (text, expected) in [
        ("a,b,1\n", "no line is a header with the columns"),
        ("from,to,lenght\na,b,1\n", "no column is `length`; is it `lenght`?"),
        ("from,to,length\na,b,1\nb,c,far\n", "3, column `length`"),
        ("from;to;length\na;b;1.125\n", "may be 1.125 or 1125; write 1.1250 or 1125"),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
