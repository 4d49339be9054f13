//! Generates C's parser, in the place where framewise's own build puts it.

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(&std::env::var("OUT_DIR")?).join("front/c/syntax");
    lalrpop::Configuration::new()
        .set_out_dir(folder)
        .emit_rerun_directives(true)
        .process_dir("../src/front/c/syntax")
}
