//! Any bytes after an aspif header. What is accepted must be written as aspif that is accepted too.

#![no_main]

use flasp::{Error, GroundProgram, Input, Options};

fn read(bytes: Vec<u8>) -> Result<GroundProgram, Error> {
    Input::new().text("fuzz.aspif", bytes).load()?.ground(&Options::default())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match read([b"asp 1 0 0\n", bytes].concat()) {
        Ok(program) => {
            let mut written = Vec::new();
            program.write_text(std::io::sink()).expect("a sink takes anything");
            program.write_aspif(&mut written).expect("writing to memory succeeds");
            read(written).expect("our own aspif is valid");
        }
        Err(error) => assert!(error.to_string().contains("error[")),
    }
});
