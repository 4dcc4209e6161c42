//! Saving a CityJSON file by adding the extension to its text, so that nothing else changes.

use super::{DECLARATION, darts};
use crate::base::ids::NONE;
use crate::city::{City, SourceFile, Span};
use crate::formats::json::members_of;
use crate::formats::output::{Out, push_array};
use crate::geometry::nearest;
use crate::lcc::Complex;
use std::io::{self, Write};

/// The file that `city` is the whole of, if it can be edited.
pub(crate) fn document(city: &City) -> Option<&SourceFile> {
    city.files().first().filter(|file| city.files().len() == 1 && file.is_document)
}

/// Text that takes the place of a span; `None` stands for the darts, which are too large to hold.
type Edit = (Span, Option<Vec<u8>>);

/// Adds `addition` as the last entry of the array or object at `container`.
fn append_to(city: &City, container: Span, addition: &[u8]) -> Edit {
    let inside = city.text()[container.start as usize + 1..container.end as usize - 1].trim_end();
    let at = container.start as usize + 1 + inside.len();
    (Span::new(at, at), Some([if inside.is_empty() { b"" } else { &b","[..] }, addition].concat()))
}

pub(crate) fn write(out: Out, city: &City, file: &SourceFile, complex: &Complex) -> io::Result<()> {
    let mut edits: Vec<Edit> = Vec::new();
    let had_volumes = memchr::memmem::Finder::new("\"+lccVolumes\"");
    for (object, volumes) in city.objects().iter().zip(darts::volumes_of_objects(city, complex).iter()) {
        let mut list = Vec::new();
        push_array(&mut list, volumes.iter().copied());
        let old =
            had_volumes.find(city.json(object.json).as_bytes()).map(|_| members_of(city.text(), object.json));
        match old.into_iter().flatten().find(|member| member.0 == "+lccVolumes") {
            Some((_, span)) => edits.push((span, Some(list))),
            None if volumes.is_empty() || object.json.is_empty() => {}
            None => edits.push(append_to(city, object.json, &[b"\"+lccVolumes\":", &list[..]].concat())),
        }
    }

    let (vertex, added) = added_vertices(city, file, complex);
    edits.extend((!added.is_empty()).then(|| append_to(city, file.vertices, &added)));
    if file.extensions.is_empty() {
        edits.push(append_to(city, file.root, format!("\"extensions\":{{{DECLARATION}}}").as_bytes()));
    } else if !city.json(file.extensions).starts_with('{') {
        edits.push((file.extensions, Some(format!("{{{DECLARATION}}}").into())));
    } else if !members_of(city.text(), file.extensions).iter().any(|member| member.0 == "LCC") {
        edits.push(append_to(city, file.extensions, DECLARATION.as_bytes()));
    }
    if file.darts.is_empty() {
        let (end, name) = append_to(city, file.root, b"\"+darts\":");
        edits.extend([(end, name), (end, None)]);
    } else {
        edits.push((file.darts, None));
    }
    edits.sort_by_key(|edit| edit.0.start);

    let (text, own_points) = (city.text().as_bytes(), city.scopes()[0].points.end);
    let mut done = file.root.start as usize;
    for (span, replacement) in edits {
        out.write_all(&text[std::mem::replace(&mut done, span.end as usize)..span.start as usize])?;
        let vertex =
            |point: u32| point.checked_sub(own_points).map_or(point, |placed| vertex[placed as usize]);
        match replacement {
            Some(replacement) => out.write_all(&replacement)?,
            None => darts::write(out, city, complex, vertex, |geometry| city.geometries()[geometry].number)?,
        }
    }
    out.write_all(&text[done..file.root.end as usize])?;
    out.write_all(b"\n")
}

/// The points of placed templates that darts use: each one's new index, and their text.
fn added_vertices(city: &City, file: &SourceFile, complex: &Complex) -> (Vec<u32>, Vec<u8>) {
    let own = city.scopes()[0].points.end;
    let (mut indices, mut text, mut next) =
        (vec![NONE; city.points().len() - own as usize], Vec::new(), own..);
    for &point in complex.corners.items.iter().filter(|&&point| point >= own) {
        let index = &mut indices[(point - own) as usize];
        if *index == NONE {
            *index = next.next().unwrap_or(NONE);
            text.extend((!text.is_empty()).then_some(b','));
            let real = city.file_points()[point as usize];
            match file.transform {
                Some(transform) => {
                    push_array(&mut text, transform.stored_from_real(real).to_array().map(nearest))
                }
                None => drop(write!(text, "[{},{},{}]", real.x, real.y, real.z)),
            }
        }
    }
    (indices, text)
}
