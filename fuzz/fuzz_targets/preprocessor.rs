#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| framewise_fuzz::preprocess(text));
