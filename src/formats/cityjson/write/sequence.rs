//! CityJSONSeq: a line with what all features share, then a line for each feature with its own lists.

use super::Writer;
use super::numbering::FirstUse;
use super::splice::{Change, push_list, push_text, splice_into};
use crate::base::ids::ObjectId;
use crate::base::text::quoted;
use crate::city::Span;
use crate::formats::json::members_of;
use crate::formats::output::{Out, write_items};
use crate::geometry::bounds::Bounds;
use std::io;

impl Writer<'_> {
    pub(super) fn write_sequence(&self, out: Out) -> io::Result<()> {
        let all = self.city.features();
        let written = all
            .iter()
            .map(|feature| Vec::from_iter(feature.iter().copied().filter(|object| self.written[object])));
        let features: Vec<Vec<ObjectId>> = written.filter(|feature| !feature.is_empty()).collect();
        let mut first_line = Vec::new();
        self.push_line(&mut first_line, |out| self.push_header(out));
        out.write_all(&first_line)?;
        write_items(out, features.len(), b"", |feature, out| {
            self.push_line(out, |out| self.push_feature(out, &features[feature]))
        })
    }

    /// Copied text may have line breaks, though never inside a string.
    fn push_line(&self, out: &mut Vec<u8>, push: impl FnOnce(&mut Vec<u8>)) {
        let mut line = Vec::new();
        push(&mut line);
        line.split(|byte| matches!(byte, b'\n' | b'\r'))
            .for_each(|piece| out.extend_from_slice(piece.trim_ascii()));
        out.push(b'\n');
    }

    fn push_header(&self, out: &mut Vec<u8>) {
        let city = self.city;
        let shown = city.object_ids().filter(|&object| self.written[object] && self.has_geometry(object));
        let bounds = shown
            .flat_map(|object| city.geometries_of(object))
            .map(|geometry| city.bounds_of(geometry, city.file_points()));
        let head = self.head(bounds.fold(Bounds::EMPTY, Bounds::union));
        let mut numbering = FirstUse::new(self);
        let templates = self.templates_member(&mut numbering);
        let [_, looks @ ..] = numbering.entries;
        let mut changes: Vec<(&str, Change)> =
            head.iter().map(|(name, value)| (name.as_str(), Change::to(value))).collect();
        changes.extend([
            ("CityObjects", Change::to("{}")),
            ("vertices", Change::to("[]")),
            ("appearance", self.new_appearance(&looks, 0)),
            ("geometry-templates", templates),
        ]);
        splice_into(out, "", Span::default(), &[], &changes);
    }

    fn push_feature(&self, out: &mut Vec<u8>, feature: &[ObjectId]) {
        let (city, mut numbering) = (self.city, FirstUse::new(self));
        let objects = Change::written(|out| {
            for (position, &object) in feature.iter().enumerate() {
                push_text(
                    out,
                    format_args!("{}{}:", if position == 0 { '{' } else { ',' }, quoted(city.id(object))),
                );
                self.push_object(out, object, &mut numbering);
            }
            out.push(b'}');
        });
        let ([points, looks @ ..], scope) = (numbering.entries, city.object(feature[0]).scope as usize);
        let changes = [
            ("type", Change::to("\"CityJSONFeature\"")),
            ("id", Change::to(quoted(city.id(feature[0])))),
            ("CityObjects", objects),
            (
                "vertices",
                Change::written(|out| push_list(out, points, |out, point| self.push_vertex(out, point))),
            ),
            ("appearance", self.new_appearance(&looks, scope)),
        ];
        let read = city.scopes()[scope].extended;
        splice_into(out, city.text(), read, &members_of(city.text(), read), &changes);
    }
}
