//! Telling a format from the start of a text.
//!
//! A keyword settles it, then the extension, then the shape of the first rows of numbers.

use super::text::{Span, looks_numeric};
use super::{Format, ReadError};

/// The most lines of prose that pass as a title.
const MAX_TITLE: usize = 8;

pub(super) fn format(
    head: &str,
    is_whole: bool,
    extension: Option<Format>,
) -> Result<Format, ReadError> {
    let Some(first) = content(head).next() else {
        let cause = if is_whole {
            "the file is empty"
        } else {
            "the file starts with 64 KiB of blank space"
        };
        return extension
            .filter(|_| !is_whole)
            .ok_or_else(|| ReadError::at(1, cause));
    };
    if first.text.starts_with('{') {
        return Ok(Format::Bqm);
    }
    if let Some(format) = content(head)
        .take_while(|line| !is_numbers(*line))
        .find_map(keyword)
    {
        return Ok(format);
    }
    let shaped = || by_shape(head, is_whole);
    let format = match extension {
        // An edge list that went through a spreadsheet.
        Some(Format::Table) if starts_with_counts(head) && is_numbers(first) => shaped(),
        Some(format) => Some(format),
        None => shaped(),
    };
    format.ok_or_else(|| first.expected("an instance in a known format (--format names one)"))
}

/// How many lines come before the data, if prose is among them. Tables find their own header.
pub(super) fn title_lines(head: &str, format: Format) -> Option<usize> {
    let comments: &[char] = match format {
        Format::Table | Format::Bqm | Format::GpMap | Format::Binary => return None,
        Format::Qbsolv | Format::Wcnf => &['c', 'C', '#'],
        Format::Opb => &['*'],
        _ => &['#'],
    };
    let mut title = None;
    for line in content(head)
        .filter(|line| !line.text.starts_with(comments))
        .take(MAX_TITLE)
    {
        let starts_data = match format {
            Format::Native | Format::Qbsolv | Format::Opb => keyword(line) == Some(format),
            Format::Wcnf => keyword(line) == Some(format) || is_clause(line),
            Format::Wcsp => is_wcsp_header(line),
            _ => starts_with_number(line),
        };
        if starts_data {
            return title;
        }
        if starts_with_number(line) || is_mostly_numbers(line) {
            return None; // Damaged data must get an error, not pass as a title.
        }
        title = Some(line.line as usize);
    }
    None
}

fn content(head: &str) -> impl Iterator<Item = Span<'_>> {
    let lines = (1..)
        .zip(head.lines())
        .map(|(number, text)| Span::new(text, number));
    lines
        .map(|line| line.with(line.content()))
        .filter(|line| !line.text.is_empty())
}

fn keyword(line: Span) -> Option<Format> {
    let start: String = line
        .text
        .chars()
        .take(40)
        .flat_map(char::to_lowercase)
        .collect();
    let words: Vec<&str> = line.with(&start).fields().map(|word| word.text).collect();
    let squeezed: String = start.split_whitespace().collect();
    let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| squeezed.starts_with(prefix));
    match words[..] {
        ["vcsp", version] if looks_numeric(version) => Some(Format::Native),
        ["p", "qubo", ..] => Some(Format::Qbsolv),
        ["p", "wcnf" | "cnf", ..] => Some(Format::Wcnf),
        _ if begins(&["min:", "max:", "*#variable="]) => Some(Format::Opb),
        _ if begins(&["#vartype"]) => Some(Format::Coo),
        _ => None,
    }
}

fn by_shape(head: &str, is_whole: bool) -> Option<Format> {
    let whole_lines = if is_whole {
        head
    } else {
        head.rsplit_once('\n').map_or(head, |(lines, _)| lines)
    };
    let rows: Vec<Span> = content(whole_lines)
        .filter(|line| !line.text.starts_with('#'))
        .collect();
    let has_c_comments = rows
        .iter()
        .any(|row| row.words().next().is_some_and(|word| word.is("c")));
    let is_data = |row: &Span| starts_with_number(*row) || is_clause(*row) || is_wcsp_header(*row);
    let is_table = rows.len() > 1
        && rows
            .iter()
            .rev()
            .take(3)
            .any(|row| row.text.contains(|c: char| c.is_ascii_digit()));
    let Some(start) = rows.iter().position(is_data) else {
        return is_table.then_some(Format::Table);
    };
    let (first, rest) = (rows[start], &rows[start + 1..]);
    let widths =
        [Some(first), rest.first().copied()].map(|row| row.map(|row| row.fields().count()));
    let has_header = start > 0 && !has_c_comments && rows[start - 1].fields().count() >= widths[0]?;
    let is_triples =
        |row: &Span| row.fields().count() == 3 && row.fields().take(2).all(|f| is_count(f.text));
    let has_stray_word = first.fields().take(2).all(|f| is_count(f.text)) && !is_numbers(first);
    let clauses = || {
        rows[start..]
            .iter()
            .filter(|row| !row.text.starts_with(['c', 'C']))
    };
    Some(match widths {
        _ if is_wcsp_header(first)
            && !has_header
            && (!is_numbers(first) || widths[0] != widths[1])
            && !is_clause(first) =>
        {
            Format::Wcsp
        }
        _ if !has_header
            && clauses().all(|row| is_clause(*row))
            && (has_c_comments || !rest.iter().all(is_triples) || !is_numbers(first)) =>
        {
            Format::Wcnf
        }
        [Some(1), Some(2)] => Format::OrLib,
        [Some(2), None | Some(3)] if is_numbers(first) => Format::MaxCut,
        [Some(3), _] if has_stray_word => Format::MaxCut,
        [Some(3), _] if !has_header && is_triples(&first) && !first.text.contains(',') => {
            if could_head_a_graph(first, rest) {
                Format::MaxCut
            } else {
                Format::Coo
            }
        }
        [Some(2), Some(2)] if !has_header && !is_bits(first) && is_numbers(first) => Format::MaxCut,
        _ => return is_table.then_some(Format::Table),
    })
}

/// `n m` over rows of three.
fn starts_with_counts(head: &str) -> bool {
    let widths: Vec<usize> = content(head)
        .take(2)
        .map(|row| row.fields().count())
        .collect();
    widths == [2, 3]
        && content(head)
            .take(1)
            .all(|row| !is_bits(row) && !row.text.ends_with(','))
}

/// Whether a row of three numbers can be `n m` and a stray token, given the rows after it.
fn could_head_a_graph(first: Span, rest: &[Span]) -> bool {
    let vertices = first
        .fields()
        .next()
        .and_then(|field| field.count().ok())
        .unwrap_or(0);
    let mut ends = rest.iter().flat_map(|row| row.fields().take(2));
    vertices > 1 && !rest.is_empty() && ends.all(|end| end.index(1, vertices).is_ok())
}

fn is_count(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a row starts with what could be a genotype of two or more loci.
fn is_bits(row: Span) -> bool {
    row.fields()
        .next()
        .is_some_and(|f| f.text.starts_with('0') && f.text.bytes().all(|b| b == b'0' || b == b'1'))
}

fn starts_with_number(line: Span) -> bool {
    line.fields()
        .next()
        .is_some_and(|field| looks_numeric(field.text))
}

fn is_numbers(line: Span) -> bool {
    starts_with_number(line) && line.fields().all(|field| looks_numeric(field.text))
}

fn is_mostly_numbers(line: Span) -> bool {
    2 * line
        .fields()
        .filter(|field| looks_numeric(field.text))
        .count()
        > line.fields().count()
}

fn is_clause(line: Span) -> bool {
    let mut words = line.words();
    words
        .next()
        .is_some_and(|word| word.is("h") || is_count(word.text))
        && words.last().is_some_and(|word| word.is("0"))
}

fn is_wcsp_header(line: Span) -> bool {
    line.words().count() == 5 && line.words().skip(1).all(|word| is_count(word.text))
}
