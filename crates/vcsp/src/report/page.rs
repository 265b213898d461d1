//! HTML. Every piece of text passes through `escape` here or in `svg`.

use super::Figure;
use crate::text::safe;

pub struct Page {
    html: String,
    /// Each picture, with its caption.
    pub figures: Vec<Figure>,
}

pub fn escape(text: &str) -> String {
    safe(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

impl Page {
    pub fn new(title: &str) -> Self {
        let (title, style) = (escape(title), include_str!("style.css"));
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        );
        Self {
            html,
            figures: Vec::new(),
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.html += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn lead(&mut self, text: &str) {
        self.html += &format!("<p class=\"lead\">{}</p>\n", escape(text));
    }

    /// Text between backticks is set as code.
    pub fn paragraph(&mut self, text: &str) {
        let piece = |(k, piece)| {
            if k % 2 == 1 {
                format!("<code>{}</code>", escape(piece))
            } else {
                escape(piece)
            }
        };
        self.html += &format!(
            "<p>{}</p>\n",
            text.split('`').enumerate().map(piece).collect::<String>()
        );
    }

    /// The columns listed in `numbers` are aligned to the right.
    pub fn table(
        &mut self,
        headings: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
        numbers: &[usize],
    ) {
        let cell = |tag: &str, column: usize, text: &str| {
            format!(
                "<{tag}{}>{}</{tag}>",
                if numbers.contains(&column) {
                    " class=\"number\""
                } else {
                    ""
                },
                escape(text)
            )
        };
        self.html += "<div class=\"scroll\"><table>\n<tr>";
        self.html.extend(
            headings
                .iter()
                .enumerate()
                .map(|(column, text)| cell("th", column, text)),
        );
        for row in rows {
            self.html += "</tr>\n<tr>";
            self.html.extend(
                row.iter()
                    .enumerate()
                    .map(|(column, text)| cell("td", column, text)),
            );
        }
        self.html += "</tr>\n</table></div>\n";
    }

    pub fn figure(&mut self, svg: &str, caption: &str) {
        self.add_figure("", svg, caption);
    }

    /// A figure that shares its row with others.
    pub fn small_figure(&mut self, svg: &str, caption: &str) {
        self.add_figure(" class=\"small\"", svg, caption);
    }

    fn add_figure(&mut self, class: &str, svg: &str, caption: &str) {
        self.figures.push(Figure {
            svg: svg.to_owned(),
            caption: caption.to_owned(),
        });
        let (number, caption) = (self.figures.len(), escape(caption));
        let encode = |byte: u8| {
            if byte.is_ascii_alphanumeric() || b"-.=/:,".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        };
        let data: String = svg.bytes().map(encode).collect();
        self.html += &format!(
            "<figure{class}>\n<div role=\"img\" aria-label=\"{caption}\">{svg}</div>\n<figcaption>{caption} \
             <a download=\"figure-{number}.svg\" href=\"data:image/svg+xml,{data}\">Save as SVG</a></figcaption>\n</figure>\n"
        );
    }

    pub fn finish(self) -> String {
        self.html + "</body>\n</html>\n"
    }
}
