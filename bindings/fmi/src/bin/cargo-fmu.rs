//! `cargo fmu`: builds a library that has `devs::fmu!`, and packs it with its model description.

use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::error::Error;
use std::ffi::{CStr, OsString, c_char};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::{Mutex, PoisonError};

use zip::write::{SimpleFileOptions, ZipWriter};

const HELP: &str = "Builds a library that has `devs::fmu!`, and writes NAME.fmu beside it.

Usage: cargo fmu [OPTIONS OF cargo build]";

/// The function that `devs::fmu!` exports for this command.
const DESCRIBE: &[u8] = b"devs_fmu_describe_1";

/// What the library has said, each text with its key.
static SAID: Mutex<Vec<[String; 2]>> = Mutex::new(Vec::new());

type Say = unsafe extern "C" fn(*const c_char, *const c_char);

unsafe extern "C" fn hear(key: *const c_char, text: *const c_char) {
    // SAFETY: the library passes two C strings.
    let read = |first| unsafe { CStr::from_ptr(first) }.to_string_lossy().into_owned();
    SAID.lock().unwrap_or_else(PoisonError::into_inner).push([key, text].map(read));
}

/// The dynamic libraries that `cargo build` makes.
fn build(arguments: &[OsString]) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--message-format=json-render-diagnostics"]).args(arguments);
    let built = cargo.stderr(Stdio::inherit()).output()?;
    if !built.status.success() {
        return Err("the build failed".into());
    }
    let lines = built.stdout.split(|&byte| byte == b'\n');
    let messages: Vec<serde_json::Value> = lines.flat_map(serde_json::from_slice).collect();
    let is_library = |message: &&serde_json::Value| {
        message["target"]["crate_types"]
            .as_array()
            .is_some_and(|all| all.contains(&"cdylib".into()))
    };
    let files = messages.iter().filter(is_library).filter_map(|it| it["filenames"].as_array());
    let files = files.flatten().filter_map(|file| file.as_str());
    Ok(files.filter(|file| file.ends_with(DLL_SUFFIX)).map(PathBuf::from).collect())
}

/// Tells whether the library is an FMU's.
fn pack(library: &Path) -> Result<bool, Box<dyn Error>> {
    // Another library of the build, such as a Python module, may not load by itself.
    let bytes = fs::read(library)?;
    if memchr::memmem::find(&bytes, DESCRIBE).is_none() {
        return Ok(false);
    }
    // SAFETY: it is the user's own library, and the version in the name fixes the signature.
    unsafe {
        let loaded = libloading::Library::new(library)?;
        let Ok(describe) = loaded.get::<extern "C" fn(Say)>(DESCRIBE) else {
            return Ok(false);
        };
        describe(hear);
        // The model may have started threads, whose code must stay.
        std::mem::forget(loaded);
    }
    let said = std::mem::take(&mut *SAID.lock().unwrap_or_else(PoisonError::into_inner));
    let all = |key: &'static str| said.iter().filter(move |it| it[0] == key).map(|it| &*it[1]);
    let (Some(name), Some(description)) = (all("name").next(), all("description").next()) else {
        return Err(all("error").collect::<String>().into());
    };
    all("note").for_each(|note| eprintln!("note: {name}: {note}"));

    let path = library.with_file_name(format!("{name}.fmu"));
    let draft = path.with_extension("fmu.tmp");
    let (mut archive, options) =
        (ZipWriter::new(File::create(&draft)?), SimpleFileOptions::default());
    archive.start_file("modelDescription.xml", options)?;
    archive.write_all(description.as_bytes())?;
    let system = if OS == "macos" { "darwin" } else { OS };
    let binary = format!("binaries/{ARCH}-{system}/{name}{DLL_SUFFIX}");
    archive.start_file(binary, options.unix_permissions(0o755))?;
    archive.write_all(&bytes)?;
    archive.finish()?;
    fs::rename(draft, &path)?;
    writeln!(io::stdout(), "{}", path.display())?;
    Ok(true)
}

fn run(arguments: &[OsString]) -> Result<(), Box<dyn Error>> {
    if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        return Ok(writeln!(io::stdout(), "{HELP}")?);
    }
    let mut has_packed = false;
    for library in build(arguments)? {
        has_packed |= pack(&library).map_err(|cause| format!("{}: {cause}", library.display()))?;
    }
    let refusal =
        "no library has `devs::fmu!`; it also needs `crate-type = [\"cdylib\"]` under `[lib]`";
    if has_packed { Ok(()) } else { Err(refusal.into()) }
}

fn main() -> ExitCode {
    // Cargo passes the name of its subcommand first.
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let Err(error) = run(arguments.strip_prefix(&["fmu".into()]).unwrap_or(&arguments)) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
