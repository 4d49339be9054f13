//! Those nodes of pandoc's tree that framewise writes. They have pandoc's names and fields.

use serde::Serialize;
use serde_json::Value as Json;

/// An identifier, some classes, and some named values.
#[derive(Default, Serialize)]
pub struct Attributes(String, Vec<String>, Vec<(String, String)>);

/// A short caption, if there is one, and the caption itself.
pub type Caption = (Option<Vec<Inline>>, Vec<Block>);
/// An address and a title.
pub type Destination = (String, String);

#[derive(Serialize)]
#[serde(tag = "t", content = "c")]
pub enum Block {
    /// Text that is not set as a paragraph, as in a cell or in a tight list.
    Plain(Vec<Inline>),
    Para(Vec<Inline>),
    #[serde(rename = "CodeBlock")]
    Code(Attributes, String),
    /// A format, and text that only goes into that format.
    #[serde(rename = "RawBlock")]
    Raw(String, String),
    #[serde(rename = "BlockQuote")]
    Quote(Vec<Block>),
    /// The first number with its style and its delimiter, and the items.
    OrderedList((u64, Keyword, Keyword), Vec<Vec<Block>>),
    BulletList(Vec<Vec<Block>>),
    Header(u8, Attributes, Vec<Inline>),
    HorizontalRule,
    Table(Box<Table>),
    Figure(Attributes, Caption, Vec<Block>),
    Div(Attributes, Vec<Block>),
    /// A node that is JSON already.
    #[serde(untagged)]
    Json(Json),
}

#[derive(Serialize)]
#[serde(tag = "t", content = "c")]
pub enum Inline {
    Str(String),
    Space,
    SoftBreak,
    LineBreak,
    Emph(Vec<Inline>),
    Strong(Vec<Inline>),
    Strikeout(Vec<Inline>),
    Code(Attributes, String),
    /// A format, and text that only goes into that format.
    #[serde(rename = "RawInline")]
    Raw(String, String),
    Link(Attributes, Vec<Inline>, Destination),
    Image(Attributes, Vec<Inline>, Destination),
    Span(Attributes, Vec<Inline>),
}

/// The values that pandoc has for the style of a list and the alignment of a column.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "t")]
pub enum Keyword {
    Decimal,
    Period,
    AlignDefault,
    AlignLeft,
    AlignCenter,
    AlignRight,
}

/// A column's share of the width of the text, or that it is as wide as its cells.
#[derive(Serialize)]
#[serde(tag = "t", content = "c")]
pub enum ColumnWidth {
    ColWidth(f32),
    ColWidthDefault,
}

/// Its attributes, caption, columns, head, bodies and foot. A body also has a number of columns that
/// head its rows, and rows that head it.
#[derive(Serialize)]
pub struct Table(
    Attributes,
    Caption,
    Vec<(Keyword, ColumnWidth)>,
    (Attributes, Vec<Row>),
    Vec<(Attributes, u32, Vec<Row>, Vec<Row>)>,
    (Attributes, Vec<Row>),
);

#[derive(Serialize)]
struct Row(Attributes, Vec<Cell>);

/// Its attributes, its alignment, how many rows and columns it spans, and its content.
#[derive(Serialize)]
struct Cell(Attributes, Keyword, u32, u32, Vec<Block>);

impl Attributes {
    pub fn named(identifier: &str) -> Self {
        Self(identifier.to_owned(), Vec::new(), Vec::new())
    }

    pub fn with_classes(classes: Vec<String>) -> Self {
        Self(String::new(), classes, Vec::new())
    }

    pub fn set_identifier(&mut self, identifier: &str) {
        identifier.clone_into(&mut self.0);
    }

    pub fn set(&mut self, name: &str, value: String) {
        self.2.push((name.to_owned(), value));
    }
}

impl Block {
    pub fn to_json(&self) -> Json {
        serde_json::to_value(self).expect("a node has only strings, finite numbers and lists")
    }
}

impl Table {
    /// A table whose first row is its head. Each row is the content of its cells.
    pub fn new(columns: Vec<(Keyword, ColumnWidth)>, rows: Vec<Vec<Vec<Block>>>) -> Self {
        let none = Attributes::default;
        let cell = |content| Cell(none(), Keyword::AlignDefault, 1, 1, content);
        let mut rows = rows.into_iter().map(|row| Row(none(), row.into_iter().map(cell).collect()));

        let head = (none(), rows.by_ref().take(1).collect());
        let body = (none(), 0, Vec::new(), rows.collect());
        Self(none(), (None, Vec::new()), columns, head, vec![body], (none(), Vec::new()))
    }
}

/// Plain text as words and spaces.
pub fn words(text: &str) -> Vec<Inline> {
    let mut inlines = Vec::new();
    for (index, word) in text.split(' ').enumerate() {
        if index > 0 {
            inlines.push(Inline::Space);
        }
        if !word.is_empty() {
            inlines.push(Inline::Str(word.to_owned()));
        }
    }
    inlines
}
