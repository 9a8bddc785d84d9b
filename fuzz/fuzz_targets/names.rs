//! The name parser: any name either opens and works, or gives an error that is safe to print.

#![no_main]

use mojiconv::{Cause, Converter};

libfuzzer_sys::fuzz_target!(|name: &str| {
    match Converter::new(name, name) {
        Ok(mut converter) => {
            assert!(name.len() <= 256 && Converter::new(&name.to_ascii_lowercase(), "UTF-8").is_ok());
            assert!(converter.convert(b"text", &mut [0; 64]).read <= 4);
        }
        Err(error) => assert!(error.cause() == Cause::UnknownCharset && !error.to_string().contains(char::is_control)),
    }
});
