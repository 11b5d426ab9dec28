//! A small program for the fuzz targets to feed, in a folder of their own.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::LazyLock;

use devs::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Shape {
    #[default]
    Point,
    Circle(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parcel {
    id: u32,
    delay: Time,
    note: Option<String>,
    #[serde(default)]
    shape: Shape,
    #[serde(default)]
    sizes: Vec<i8>,
}

/// It never panics, whatever its state and inputs, so a panic is the library's.
#[atomic]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Shelf {
    #[input]
    put: Parcel,
    #[input]
    weigh: (f64, bool),
    #[output]
    taken: u32,
    #[timer]
    dust: u32,
    held: Vec<u32>,
}

#[atomic]
impl Atomic for Shelf {
    fn external(&mut self, bag: Bag<Self>, cx: &mut Cx<Self>) -> Next {
        for input in bag {
            if let ShelfInput::Put(parcel) = input {
                self.held.push(parcel.id);
                cx.set_timer(Time::secs(5), ShelfTimer::Dust(parcel.id));
            }
        }
        Next::After(Time::secs(3))
    }

    fn output(&self, out: &mut Outputs<Self>) {
        self.held.iter().for_each(|&id| out.send(ShelfOutput::Taken(id)));
    }

    fn timer(&mut self, _: ShelfTimer) -> Next {
        Next::Keep
    }

    #[observe]
    fn count(&self) -> usize {
        self.held.len()
    }
}

coupled! {
    pub struct Depot {
        #[input] put: Parcel,
        #[input] weigh: (f64, bool),
        #[input] open: (),
        #[output] taken: u32,
        front: Shelf,
        shelves: Vec<Shelf>,
        spare: Dynamic<Shelf>,
        far: Many<Shelf>,
    }
    couplings {
        self.weigh -> front.weigh;
        self.open -> spare.add(Shelf::default());
        self.put -> shelves[*].put;
        self.put -> spare[*].put;
        self.put -> far[*].put;
        shelves[*].taken -> self.taken;
    }
}

/// With the names that the sample plans use.
#[derive(Default, Serialize, Deserialize)]
pub struct Parameters {
    servers: u8,
    load: f64,
    mean_service: Time,
    shape: Shape,
}

pub fn depot(parameters: Parameters) -> Depot {
    Depot {
        front: Shelf::default(),
        shelves: vec![Shelf::default(); usize::from(parameters.servers % 4) + 2],
        spare: Dynamic::new(),
        far: Many::from_fn(2, |_| Shelf::default()),
    }
}

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    // SAFETY: the target has one thread so far.
    unsafe { std::env::set_var("RUST_BACKTRACE", "1") };
    let folder = std::env::temp_dir().join(format!("devs-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::env::set_current_dir(&folder).unwrap();
    folder
});

/// Writes a file for the next command.
pub fn write(name: &str, content: &[u8]) {
    std::fs::write(FOLDER.join(name), content).unwrap();
}

/// Runs a command line. The program would turn a panic into a message; here it is a finding.
pub fn command(line: &str) -> ExitCode {
    command_with(line, &[])
}

/// The same, with more arguments that may have blanks in them.
pub fn command_with(line: &str, more: &[&str]) -> ExitCode {
    LazyLock::force(&FOLDER);
    // With `RUST_BACKTRACE` set, the program's hook calls this one.
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        std::process::abort();
    }));
    devs::lab::program!(depot).main_with(["depot"].into_iter().chain(line.split(' ')).chain(more.iter().copied()))
}
