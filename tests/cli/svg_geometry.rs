//! The heap of a figure, read back from its SVG as a reader sees it: boxes, words and arrows.

pub type Point = (f64, f64);

/// The colours of pointers, references and dangling pointers in the light theme.
const ARROW_COLOURS: [&str; 3] = ["#17663a", "#9c3d00", "#b3261e"];
const MARK_COLOUR: &str = "#fff1c9";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rectangle {
    pub fn centre(self) -> Point {
        ((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }

    /// Whether the point is within it, or no further out than `margin`.
    pub fn holds(self, (x, y): Point, margin: f64) -> bool {
        (self.left - margin..=self.right + margin).contains(&x)
            && (self.top - margin..=self.bottom + margin).contains(&y)
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

/// An arrow, by the points of its line. The last is its tip.
#[derive(Debug)]
pub struct Arrow(pub Vec<Point>);

impl Arrow {
    pub fn tail(&self) -> Point {
        self.0[0]
    }

    pub fn tip(&self) -> Point {
        self.0[self.0.len() - 1]
    }

    pub fn is_level(&self) -> bool {
        self.0.iter().all(|point| point.1 == self.tail().1)
    }

    /// Points along it, about two pixels apart.
    fn samples(&self) -> Vec<Point> {
        let mut samples = Vec::new();
        for &[(x, y), (next_x, next_y)] in self.0.array_windows() {
            let steps = ((next_x - x).hypot(next_y - y) / 2.0).ceil();
            for step in 0..steps as usize {
                let part = step as f64 / steps;
                samples.push((x + (next_x - x) * part, y + (next_y - y) * part));
            }
        }
        samples
    }

    fn distance_to(&self, (x, y): Point) -> f64 {
        let to_leg = |&[from, to]: &[Point; 2]| {
            let (dx, dy) = (to.0 - from.0, to.1 - from.1);
            let along = ((x - from.0) * dx + (y - from.1) * dy) / (dx * dx + dy * dy).max(1.0);
            let part = along.clamp(0.0, 1.0);
            (from.0 + dx * part - x).hypot(from.1 + dy * part - y)
        };
        self.0.array_windows().map(to_leg).fold(f64::INFINITY, f64::min)
    }
}

pub struct HeapPicture {
    /// The outline of each block and each fold.
    pub boxes: Vec<Rectangle>,
    pub cells: Vec<Rectangle>,
    /// The cells that are shaded.
    pub marked: Vec<Rectangle>,
    /// All the text, that of the column too.
    pub words: Vec<(String, Rectangle)>,
    /// The arrows that reach the heap, or leave it.
    pub arrows: Vec<Arrow>,
    /// The x of the heap's heading.
    pub left: f64,
}

impl HeapPicture {
    /// Reads a figure that has no legend and no caption.
    #[track_caller]
    pub fn new(svg: &str) -> Self {
        let document = roxmltree::Document::parse(svg).unwrap();
        let elements: Vec<_> =
            document.root_element().children().filter(|node| node.is_element()).collect();

        let texts = elements.iter().filter(|element| element.has_tag_name("text"));
        let words: Vec<(String, Rectangle)> = texts.map(|&text| read_text(text)).collect();
        let left = words.iter().find(|(text, _)| text == "HEAP").expect("no heap").1.left;
        let mut picture =
            Self { boxes: vec![], cells: vec![], marked: vec![], words, arrows: vec![], left };

        for (index, &element) in elements.iter().enumerate() {
            let Some(stroke) = element.attribute("stroke") else { continue };
            if element.has_tag_name("rect") && number(element, "x") >= left {
                picture.add_rectangle(element);
            } else if element.has_tag_name("path") && ARROW_COLOURS.contains(&stroke) {
                // The head is the next shape, and starts at the tip.
                let mut points = path_points(element);
                points.push(path_points(elements[index + 1])[0]);
                if points.iter().any(|point| point.0 >= left) {
                    picture.arrows.push(Arrow(points));
                }
            }
        }
        picture
    }

    fn add_rectangle(&mut self, element: roxmltree::Node<'_, '_>) {
        let left = number(element, "x");
        let top = number(element, "y");
        let right = left + number(element, "width");
        let rectangle = Rectangle { left, top, right, bottom: top + number(element, "height") };

        // The frame around a field that is pointed to, and the box of a blank, are neither.
        let width = number(element, "stroke-width");
        let is_frame = ARROW_COLOURS[..2].contains(&element.attribute("stroke").unwrap());
        if width < 1.0 {
            self.cells.push(rectangle);
        } else if width > 1.0 && !is_frame {
            self.boxes.push(rectangle);
        }
        if element.attribute("fill") == Some(MARK_COLOUR) {
            self.marked.push(rectangle);
        }
    }

    /// Where each piece of text that is `text` stands.
    pub fn places_of(&self, text: &str) -> Vec<Rectangle> {
        self.words.iter().filter(|(words, _)| words == text).map(|(_, place)| *place).collect()
    }

    /// The box that has `text` in it, if one does.
    pub fn find(&self, text: impl ToString) -> Option<Rectangle> {
        let places = self.places_of(&text.to_string());
        places.iter().find_map(|place| self.box_at(place.centre()))
    }

    /// The box that has `text` in it.
    #[track_caller]
    pub fn node(&self, text: impl ToString) -> Rectangle {
        let text = text.to_string();
        self.find(&text).unwrap_or_else(|| panic!("no box holds {text}"))
    }

    /// The box that `point` is in, or on the edge of.
    pub fn box_at(&self, point: Point) -> Option<Rectangle> {
        self.boxes.iter().copied().find(|outline| outline.holds(point, 0.0))
    }

    /// The arrows from one box to another.
    pub fn arrows_between(&self, from: Rectangle, to: Rectangle) -> Vec<&Arrow> {
        let joins = |arrow: &&Arrow| from.holds(arrow.tail(), 0.0) && to.holds(arrow.tip(), 0.0);
        self.arrows.iter().filter(joins).collect()
    }

    /// The one arrow from the box that holds `from` to the box that holds `to`.
    #[track_caller]
    pub fn link(&self, from: i32, to: i32) -> &Arrow {
        let arrows = self.arrows_between(self.node(from), self.node(to));
        assert_eq!(arrows.len(), 1, "from {from} to {to}");
        arrows[0]
    }

    /// The arrow from the last row of the column that has this label.
    #[track_caller]
    pub fn arrow_from(&self, variable: &str) -> &Arrow {
        let label = self.places_of(variable).into_iter().rfind(|place| place.left < self.left);
        let y = label.unwrap_or_else(|| panic!("no row is called {variable}")).centre().1;
        let starts_there =
            |arrow: &&Arrow| arrow.tail().0 < self.left && (arrow.tail().1 - y).abs() < 8.0;
        self.arrows.iter().find(starts_there).unwrap_or_else(|| panic!("{variable} has no arrow"))
    }

    /// What a reader would trip over: boxes or words on each other, and arrows through a box,
    /// through words or along each other.
    pub fn faults(&self) -> Vec<String> {
        /// Two arrows that cross at a fair angle are close for fewer samples than this.
        const MAX_CLOSE_SAMPLES: usize = 12;

        let mut faults = Vec::new();
        for (index, outline) in self.boxes.iter().enumerate() {
            if self.boxes[..index].iter().any(|other| outline.overlaps(*other)) {
                faults.push(format!("{outline:?} is on another box"));
            }
        }
        for (index, (text, place)) in self.words.iter().enumerate() {
            let is_across = |outline: &Rectangle| {
                outline.overlaps(*place) && !outline.holds(place.centre(), 0.0)
            };
            let is_on_words = self.words[..index].iter().any(|(_, other)| place.overlaps(*other));
            if is_on_words || self.boxes.iter().any(is_across) {
                faults.push(format!("{text} is on something else"));
            }
        }

        for (index, arrow) in self.arrows.iter().enumerate() {
            let samples = arrow.samples();

            // An arrow may be within a box only until it has left the one that it starts in.
            let own = self.box_at(arrow.tail());
            let outside =
                samples.iter().skip_while(|&&point| own.is_some_and(|own| own.holds(point, 0.0)));
            if outside
                .into_iter()
                .any(|&point| self.boxes.iter().any(|outline| outline.holds(point, -1.0)))
            {
                faults.push(format!("{arrow:?} runs through a box"));
            }
            for (text, place) in &self.words {
                if samples.iter().any(|&point| place.holds(point, 0.0)) {
                    faults.push(format!("{arrow:?} runs through {text}"));
                }
            }
            for other in &self.arrows[..index] {
                let close = samples.chunk_by(|&one, &next| {
                    other.distance_to(one).max(other.distance_to(next)) < 2.5
                });
                if close.map(<[Point]>::len).any(|length| length > MAX_CLOSE_SAMPLES) {
                    faults.push(format!("{arrow:?} runs along {other:?}"));
                }
            }
        }
        faults
    }
}

fn number(element: roxmltree::Node<'_, '_>, attribute: &str) -> f64 {
    element.attribute(attribute).map_or(0.0, |text| text.parse().unwrap())
}

/// The words of a `text` element, and roughly the rectangle that its letters fill.
fn read_text(element: roxmltree::Node<'_, '_>) -> (String, Rectangle) {
    let pieces = element.descendants().filter(|node| node.is_text());
    let text: String = pieces.filter_map(|node| node.text()).collect();

    // Some text is set at ten times its size, and scaled down.
    let scale = if element.has_attribute("transform") { 10.0 } else { 1.0 };
    let [x, bottom, size] = ["x", "y", "font-size"].map(|name| number(element, name) / scale);
    let letter_width = if element.has_attribute("font-family") { 0.6 } else { 0.45 };
    let width = letter_width * size * text.chars().count() as f64;
    let left = match element.attribute("text-anchor") {
        Some("middle") => x - width / 2.0,
        Some("end") => x - width,
        _ => x,
    };
    (text, Rectangle { left, top: bottom - 0.72 * size, right: left + width, bottom })
}

/// The point at which each segment of a `path` element ends.
fn path_points(element: roxmltree::Node<'_, '_>) -> Vec<Point> {
    let mut points = Vec::new();
    for segment in element.attribute("d").unwrap().split(char::is_alphabetic) {
        let numbers: Vec<f64> =
            segment.split([' ', ',']).filter_map(|word| word.parse().ok()).collect();
        if let [.., x, y] = numbers[..] {
            points.push((x, y));
        }
    }
    points
}

/// Whether an arrow of a figure ends on the cell in which `wanted` is written.
pub fn arrow_ends_at(svg: &str, wanted: &str) -> bool {
    const CELL_MARGIN: f64 = 6.0;

    let document = roxmltree::Document::parse(svg).unwrap();
    let named = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
    let (_, cell) = named("text").map(read_text).find(|(text, _)| text == wanted).unwrap();

    // The head of an arrow is a shape of its own, which starts at the tip.
    named("path").any(|path| cell.holds(path_points(path)[0], CELL_MARGIN))
}
