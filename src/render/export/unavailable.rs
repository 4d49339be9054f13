//! Stand-ins for the formats that this build was made without.

use crate::source::Diagnostic;

/// Reports that this build cannot write PNG.
#[cfg(not(feature = "png"))]
pub fn png(_svg: &str, _scale: f32) -> Result<Vec<u8>, Diagnostic> {
    Err(missing_feature("png"))
}

/// Reports that this build cannot write PDF.
#[cfg(not(feature = "pdf"))]
pub fn pdf(
    _pages: impl Iterator<Item = Result<String, Diagnostic>>,
    _title: &str,
) -> Result<Vec<u8>, Diagnostic> {
    Err(missing_feature("pdf"))
}

fn missing_feature(feature: &str) -> Diagnostic {
    let format = feature.to_uppercase();
    let message = format!(
        "this framewise cannot write {format}: it was built without the `{feature}` feature"
    );
    let command = format!("cargo install --locked --path . --features {feature}");

    Diagnostic::error(message)
        .note(format!("a crate that uses it as a library needs `features = [\"{feature}\"]`"))
        .hint(format!("install it again with `{command}` in a clone of its repository"))
}
