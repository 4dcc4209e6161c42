//! The features of a CityJSONSeq, each with its own vertices.

use super::objects::Part;
use super::parallel::{List, read_list};
use super::vertices;
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::city::{Scope, Span, Transform};
use crate::formats::json::{Cursor, Fault, Parsed};

/// Moves past white space and the marks that tools put between JSON texts; true if more follows.
pub(super) fn pass_separators(cursor: &mut Cursor) -> bool {
    let rest = &cursor.text[cursor.at..];
    cursor.at += rest.len()
        - rest.trim_start_matches([' ', '\t', '\r', '\n', '\0', '\u{1a}', '\u{1e}', '\u{feff}']).len();
    cursor.at < cursor.text.len()
}

struct Features(Transform);

/// A part, and where its damaged features went wrong.
type Read = (Part, Vec<Fault>);

impl List for Features {
    type Part = Read;

    fn new_part(&self) -> Read {
        Read::default()
    }

    fn guess(&self, text: &[u8], from: usize) -> Option<usize> {
        memchr::memmem::find(text.get(from - 1..)?, b"\n{").map(|offset| from + offset)
    }

    fn read(&self, cursor: &mut Cursor, (part, faults): &mut Read) -> Parsed<bool> {
        let start = cursor.at;
        let before = part.city.checkpoint();
        let instances = part.instances.len();
        match self.read_feature(cursor, part) {
            Err(fault) if fault.cause == SECOND_HEADER => return Err(fault),
            Err(fault) => {
                part.city.roll_back(before);
                part.instances.truncate(instances);
                part.drop_links_from(before.objects);
                faults.push(Fault { at: start, ..fault });
                cursor.at = self.guess(cursor.text.as_bytes(), start + 1).unwrap_or(cursor.text.len());
            }
            Ok(()) => {}
        }
        Ok(pass_separators(cursor))
    }
}

const SECOND_HEADER: &str = "a second CityJSON object starts here; give the two as separate files";

impl Features {
    fn read_feature(&self, cursor: &mut Cursor, part: &mut Part) -> Parsed {
        let (before, mut points) = (part.city.checkpoint(), Vec::new());
        let (instances, mut appearance, mut has_objects) = (part.instances.len(), Span::default(), false);
        let (start, mut is_extended) = (cursor.at, false);
        cursor.members(|cursor, key| match key {
            "type" => match &*cursor.string()? {
                "CityJSON" => Err(Fault { at: cursor.at, cause: SECOND_HEADER }),
                _ => Ok(()),
            },
            "CityObjects" => {
                cursor.members(|cursor, id| part.read_object(cursor, id)).map(|()| has_objects = true)
            }
            "vertices" => vertices::read(cursor, &mut points),
            "appearance" => cursor.skip().map(|span| appearance = span),
            "id" => cursor.skip().map(drop),
            _ => cursor.skip().map(|_| is_extended = true),
        })?;
        if !has_objects {
            return Err(Fault { at: cursor.at, cause: "it has no `CityObjects`" });
        }
        part.city.add_points(points);
        part.city.settle_points(self.0, before);
        part.check_anchors(instances, before.points);
        part.city.add_scope(Scope {
            points: Span::new(before.points, part.city.points().len()),
            appearance,
            extended: if is_extended { Span::new(start, cursor.at) } else { Span::default() },
            file: 0,
        });
        Ok(())
    }
}

impl Part {
    /// Makes the reference points of the instances from `first` on count from `first_point`.
    pub(super) fn check_anchors(&mut self, first: usize, first_point: usize) {
        for instance in &mut self.instances[first..] {
            let anchor = instance.anchor as usize + first_point;
            instance.anchor = if anchor < self.city.points().len() { anchor as u32 } else { NONE };
        }
    }
}

pub(super) fn read_features(
    cursor: &mut Cursor,
    transform: Option<Transform>,
    all: &mut Part,
    lines_left_out: usize,
    progress: &Progress,
) -> Parsed {
    let (text, features) = (cursor.text.as_bytes(), Features(transform.unwrap_or(Transform::IDENTITY)));
    let (mut counted, mut line, mut first_fault) = (0, 1 + lines_left_out, None);
    read_list(&features, cursor, progress, |(part, faults)| {
        all.append(part);
        for fault in faults {
            line += memchr::memchr_iter(b'\n', &text[std::mem::replace(&mut counted, fault.at)..fault.at])
                .count();
            all.city
                .warnings_mut()
                .general("a damaged line is skipped", format_args!("line {line}: {}", fault.cause));
            first_fault.get_or_insert(fault);
        }
    })?;
    first_fault.filter(|_| all.city.objects().is_empty()).map_or(Ok(()), Err)
}
