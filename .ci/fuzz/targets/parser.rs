//! Any bytes as a program: decoded, parsed, reduced and checked, with every diagnostic rendered.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let checked = flasp::Input::new().text("fuzz.flp", bytes).load().and_then(|program| {
        program.warnings().iter().for_each(|warning| assert!(warning.to_string().contains(warning.code())));
        program.check_finite_domain()
    });
    if let Err(error) = checked {
        assert!(error.to_string().contains("error["));
    }
});
