//! Value change dumps, for waveform viewers.
//!
//! A dump declares its signals first, and a view shows what they are only as it goes. So the
//! changes wait in a nameless file, and follow the header at the end.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::Path;

use devs_runtime::{Time, Value};

use super::{Destination, for_each_leaf};
use crate::error::{Error, Result};

pub(super) struct Waves {
    changes: BufWriter<File>,
    /// A path has one signal for each kind of value that it has shown.
    paths: HashMap<String, Vec<usize>>,
    /// For each observation with parts, the paths of those that it last had.
    parts: HashMap<String, BTreeSet<String>>,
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
        Ok(Self {
            changes,
            paths: HashMap::new(),
            parts: HashMap::new(),
            signals: Vec::new(),
            date: None,
        })
    }

    /// A part that the value had before, and has no more, becomes unknown.
    pub(super) fn write(&mut self, at: Time, path: &str, value: &Value) -> Result<()> {
        let (before, mut parts) = (self.parts.remove(path), BTreeSet::new());
        for_each_leaf(path, value, |part, leaf| {
            parts.extend((part != path).then(|| part.to_owned()));
            self.write_leaf(at, part, leaf)
        })?;
        for gone in before.iter().flat_map(|before| before.difference(&parts)) {
            self.write_leaf(at, gone, &Value::Empty)?;
        }
        if parts.is_empty() {
            return Ok(());
        }
        self.parts.insert(path.to_owned(), parts);
        // It may have been a plain value, as a variant without data is.
        if self.paths.contains_key(path) {
            self.write_leaf(at, path, &Value::Empty)
        } else {
            Ok(())
        }
    }

    fn write_leaf(&mut self, at: Time, path: &str, leaf: &Value) -> Result<()> {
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
        let paths: Vec<Vec<_>> = self
            .signals
            .iter()
            .map(|signal| std::iter::once("top").chain(signal.path.split('.')).collect())
            .collect();
        let mut named: Vec<(_, usize)> = identifiers(&paths).into_iter().zip(0..).collect();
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

/// The paths as names that a dump allows. Where two of a scope would be one, as `A+` and `A-` would,
/// they spell their signs in hexadecimal.
fn identifiers(paths: &[Vec<&str>]) -> Vec<Vec<String>> {
    let mut rivals = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, depth) in
        paths.iter().flat_map(|path| (0..path.len()).map(move |depth| (path, depth)))
    {
        rivals
            .entry((&path[..depth], identifier(path[depth])))
            .or_default()
            .insert(&path[..=depth]);
    }
    let (mut names, mut taken) = (HashMap::new(), rivals.keys().cloned().collect::<HashSet<_>>());
    for ((scope, plain), paths) in &rivals {
        for path in paths {
            let spell = |c: char| {
                if c.is_ascii_alphanumeric() || c == '_' {
                    c.to_string()
                } else {
                    format!("_{:x}", c as u32)
                }
            };
            let own = path[scope.len()];
            let is_plain = paths.len() == 1 || own == plain;
            let mut name = if is_plain {
                plain.clone()
            } else {
                identifier(&own.chars().map(spell).collect::<String>())
            };
            while !is_plain && !taken.insert((scope, name.clone())) {
                name.push('_');
            }
            names.insert(*path, name);
        }
    }
    let names_of =
        |path: &Vec<_>| (0..path.len()).map(|depth| names[&path[..=depth]].clone()).collect();
    paths.iter().map(names_of).collect()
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
