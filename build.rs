//! Generates a parser from each `.lalrpop` grammar under `src/`. Cargo watches only the grammars
//! that it has seen, so touch this file after adding one.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    lalrpop::Configuration::new().use_cargo_dir_conventions().emit_rerun_directives(true).process()
}
