//! Whatever keeps a part of the model from being seen as it is, each with the way to end it.

use super::display::{Only, Presence};
use super::spotlight::Spotlight;
use super::stage::Stage;
use crate::base::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chip {
    Spotlight,
    Only,
    HiddenEntries,
    Hidden,
    Focus,
    XRay,
    SharedFaces,
    Section,
    Explode,
    NoFaces,
}

impl Stage {
    /// Those that are active, with their wording.
    pub fn chips(&self) -> Vec<(Chip, String)> {
        let when = |is_active: bool, words: &str| is_active.then(|| words.to_owned());
        let spotlight = self.spotlight().map(|spotlight| match spotlight {
            Spotlight::Fault(kind) => kind.wording().title.to_owned(),
            Spotlight::Search(text, hits) => format!("“{text}”: {}", counted(hits.len(), "hit")),
        });
        let only = self.filter.only.map(|only| match only {
            Only::Noise => "Noise only".to_owned(),
            Only::Open => "Open volumes only".to_owned(),
            Only::Shared => "Shared faces only".to_owned(),
        });
        let entries = Vec::from_iter(self.filter.hidden_entries.iter().map(String::as_str));
        let all = [
            (Chip::Spotlight, spotlight),
            (Chip::Only, only),
            (Chip::HiddenEntries, when(!entries.is_empty(), &format!("Without {}", entries.join(", ")))),
            (Chip::Hidden, when(self.presence().iter().any(|&own| own != Presence::Shown), "Parts hidden")),
            (Chip::Focus, when(self.is_focused(), "Others faded")),
            (Chip::XRay, when(self.filter.xray, "See-through")),
            (Chip::SharedFaces, when(self.filter.shared_faces, "Shared faces marked")),
            (Chip::Section, when(self.display.section.is_some(), "Cut")),
            (Chip::Explode, when(self.display.explode.factor > 0.0, "Exploded")),
            (Chip::NoFaces, when(!self.display.faces, "No faces")),
        ];
        all.into_iter().filter_map(|(chip, words)| Some((chip, words?))).collect()
    }

    pub fn close_chip(&mut self, chip: Chip) {
        match chip {
            Chip::Spotlight => self.set_spotlight(None),
            Chip::Only => self.filter.only = None,
            Chip::HiddenEntries => self.filter.hidden_entries.clear(),
            Chip::Hidden => self.set_presence(0..self.scene.element_count() as u32, Presence::Shown),
            Chip::Focus => self.select(self.selection().cloned(), false),
            Chip::XRay => self.filter.xray = false,
            Chip::SharedFaces => self.filter.shared_faces = false,
            Chip::Section => self.display.section = None,
            Chip::Explode => self.display.explode.factor = 0.0,
            Chip::NoFaces => self.display.faces = true,
        }
    }

    pub fn show_all(&mut self) {
        self.chips().into_iter().for_each(|(chip, _)| self.close_chip(chip));
    }

    /// For a view in which nothing is visible.
    pub fn why_empty(&self) -> &'static str {
        match self.filter.only {
            _ if self.scene.element_count() == 0 => "The model has no geometry at this level of detail.",
            _ if self.presence().iter().all(|&own| own == Presence::Hidden) => "Everything is hidden.",
            _ if !self.filter.hidden_entries.is_empty() => {
                "All that would be seen is switched off in the legend."
            }
            Some(Only::Noise) => "Only noise is shown, and there is none.",
            Some(Only::Open) => "Only open volumes are shown, and there are none.",
            Some(Only::Shared) if self.found.walls.is_none() => "The contacts have not been found yet.",
            Some(Only::Shared) => "Only shared faces are shown, and no two solids touch.",
            None => "Everything is hidden.",
        }
    }
}
