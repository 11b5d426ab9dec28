//! Value change dumps, for waveform viewers.
//!
//! A dump declares its signals first, and a view shows what they are only as it goes. So the
//! changes wait in a nameless file, and follow the header at the end.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::Path;

use devs_runtime::{Time, Value};

use super::Destination;
use crate::error::{Error, Result};

pub(super) struct Waves {
    changes: BufWriter<File>,
    /// A path has one signal for each kind of value that it has shown.
    paths: HashMap<String, Vec<usize>>,
    signals: Vec<Wave>,
    date: Option<Time>,
}

struct Wave {
    path: String,
    kind: &'static str,
    last: String,
}

const BIT: &str = "wire 1";
const INTEGER: &str = "integer 64";
const REAL: &str = "real 64";
const STRING: &str = "string 1";

fn failed(error: io::Error) -> Error {
    Error::writing("the waveform's temporary file", &error)
}

impl Waves {
    pub(super) fn new(folder: &Path) -> Result<Self> {
        let path = folder.join(format!(".waves.{}.tmp", std::process::id()));
        let file = File::create_new(&path).map_err(failed)?;
        fs::remove_file(path).map_err(failed)?;
        let changes = BufWriter::new(file);
        Ok(Self { changes, paths: HashMap::new(), signals: Vec::new(), date: None })
    }

    pub(super) fn write(&mut self, at: Time, path: &str, leaf: &Value) -> Result<()> {
        let shown = match (leaf, leaf.as_f64()) {
            (Value::Bool(flag), _) => Some((BIT, u8::from(*flag).to_string())),
            (&Value::Int(n), _) if i64::try_from(n).is_ok() => {
                Some((INTEGER, format!("b{:b} ", n as i64)))
            }
            (Value::Text(text), _) => Some((STRING, format!("s{} ", escape(text)))),
            (_, number) => number.map(|number| (REAL, format!("r{} ", Value::Float(number)))),
        };
        if !self.paths.contains_key(path) {
            self.paths.insert(path.to_owned(), Vec::new());
        }
        let Some(own) = self.paths.get_mut(path) else { return Ok(()) };
        if let Some(&(kind, _)) = shown.as_ref()
            && own.iter().all(|&index| self.signals[index].kind != kind)
        {
            let path =
                if own.is_empty() { path.to_owned() } else { format!("{path}_{}", own.len()) };
            own.push(self.signals.len());
            self.signals.push(Wave { path, kind, last: String::new() });
        }
        for &index in &*own {
            let signal = &mut self.signals[index];
            let value = match (&shown, signal.kind) {
                (Some((kind, value)), _) if *kind == signal.kind => value,
                (_, BIT) => "x",
                (_, INTEGER) => "bx ",
                (_, REAL) => "rnan ",
                _ => "s ",
            };
            if value != signal.last {
                value.clone_into(&mut signal.last);
                if self.date.replace(at) != Some(at) {
                    writeln!(self.changes, "#{}", at.ticks()).map_err(failed)?;
                }
                writeln!(self.changes, "{value}{}", code(index)).map_err(failed)?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, end: Time, sink: &mut Destination) -> Result<()> {
        sink.write(&self.header())?;
        let mut file = self.changes.into_inner().map_err(|error| failed(error.into_error()))?;
        file.rewind().map_err(failed)?;
        let (mut changes, mut line) = (BufReader::new(file), String::new());
        while changes.read_line(&mut line).map_err(failed)? > 0 {
            sink.write(&line)?;
            line.clear();
        }
        if self.date < Some(end) { sink.write(&format!("#{}\n", end.ticks())) } else { Ok(()) }
    }

    fn header(&self) -> String {
        let named = self.signals.iter().enumerate().map(|(index, signal)| {
            let names = std::iter::once("top").chain(signal.path.split('.')).map(identifier);
            (names.collect::<Vec<_>>(), index)
        });
        let mut named: Vec<_> = named.collect();
        named.sort();
        let mut header = String::from("$version devs-dsl $end\n$timescale 1 ns $end\n");
        let mut open: &[String] = &[];
        for (names, index) in &named {
            let Some((name, scopes)) = names.split_last() else { continue };
            let shared = open.iter().zip(scopes).take_while(|(a, b)| a == b).count();
            header += &"$upscope $end\n".repeat(open.len() - shared);
            for scope in &scopes[shared..] {
                let _ = writeln!(header, "$scope module {scope} $end");
            }
            let _ =
                writeln!(header, "$var {} {} {name} $end", self.signals[*index].kind, code(*index));
            open = scopes;
        }
        header + &"$upscope $end\n".repeat(open.len()) + "$enddefinitions $end\n"
    }
}

/// A signal's short name. Letters only, so that none looks like a keyword or a date.
fn code(mut index: usize) -> String {
    let mut code = String::new();
    loop {
        code.push(char::from(b'A' + (index % 26) as u8));
        index /= 26;
        if index == 0 {
            return code;
        }
    }
}

/// `clerks[0]` is `clerks_0`: brackets would mean a bit of a vector.
fn identifier(name: &str) -> String {
    let name = name.replace(']', "").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|first: char| !first.is_ascii_digit()) { name } else { format!("_{name}") }
}

/// A string ends at a blank, so blanks and their like are written in octal, as GTKWave reads them.
fn escape(text: &str) -> String {
    text.bytes().fold(String::new(), |mut escaped, byte| {
        if byte.is_ascii_graphic() && !matches!(byte, b'\\' | b'$') {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "\\{byte:03o}");
        }
        escaped
    })
}
