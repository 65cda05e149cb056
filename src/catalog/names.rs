//! The names in some files. No more of them are read than is asked for.

use std::mem;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use super::banks::Banks;
use super::looks::Looks;
use super::remembering::{Followed, Place};
use super::{Catalog, NameFiles, Templates, link, looks, texts};
use crate::names::folded;
use crate::observer::Collector;
use crate::parallel::lock;
use crate::warning::{SourceWarning, Topic};
use crate::{Error, Observer, Result};

#[derive(Debug, Default)]
pub struct Names {
    pub files: NameFiles,
    /// That of display names. English stands in where it has none.
    language: Option<String>,
    banks: OnceLock<Banks>,
    /// They wait here from when the banks are read until the catalog is made of them.
    looks: Mutex<Looks>,
    catalog: OnceLock<Catalog>,
}

impl Names {
    pub fn in_files(files: NameFiles) -> Self {
        Self {
            files,
            ..Self::default()
        }
    }

    /// Fails if there are no texts in `language`.
    pub fn speak(&mut self, language: &str) -> Result<()> {
        self.check_language(language)?;
        self.language = Some(language.to_owned());
        Ok(())
    }

    pub fn check_language(&self, language: &str) -> Result<()> {
        let known = self.files.languages();
        if !known.iter().any(|known| folded(known) == folded(language)) {
            return Err(Error::NoSuchLanguage {
                language: language.to_owned(),
                known: known.into_iter().map(str::to_owned).collect(),
            });
        }
        Ok(())
    }

    pub fn banks(&self, observer: &dyn Observer) -> &Banks {
        self.banks.get_or_init(|| self.read_banks(observer))
    }

    fn read_banks(&self, observer: &dyn Observer) -> Banks {
        let mut banks = Banks::read(&self.files.banks, observer);
        *lock(&self.looks) = mem::take(&mut banks.looks);
        banks
    }

    pub fn banks_if_read(&self) -> Option<&Banks> {
        self.banks.get()
    }

    #[cfg(feature = "view")]
    pub fn catalog_if_read(&self) -> Option<&Catalog> {
        self.catalog.get()
    }

    /// Reads the templates, stats and texts too.
    pub fn catalog(&self, observer: &dyn Observer) -> &Catalog {
        let banks = self.banks(observer);
        self.catalog.get_or_init(|| self.follow(banks, observer))
    }

    fn follow(&self, banks: &Banks, observer: &dyn Observer) -> Catalog {
        let templates = Templates::read(&self.files, observer);
        let texts = texts::read(
            &self.files,
            templates.handles(),
            self.language.as_deref(),
            observer,
        );
        let looks = mem::take(&mut *lock(&self.looks));
        let shaders = looks::read_shaders(&self.files, &looks, observer);
        link::link(banks, &looks, &shaders, &templates, &texts, observer)
    }

    /// Has all names at hand from now on: from the folder `cache`, or else read and put there.
    pub fn read_through(&self, cache: &Path, observer: &dyn Observer) {
        let Some(place) = Place::of(&self.files, self.language.as_deref(), cache) else {
            return;
        };
        let Followed {
            banks,
            catalog,
            failures,
        } = place
            .read()
            .unwrap_or_else(|| self.follow_for(&place, observer));
        for cause in failures {
            observer.tell(SourceWarning::NamesUnread { cause });
        }
        self.banks.get_or_init(|| banks);
        self.catalog.get_or_init(|| catalog);
    }

    fn follow_for(&self, place: &Place, observer: &dyn Observer) -> Followed {
        let collector = Collector::new(observer);
        let banks = self.read_banks(&collector);
        let catalog = self.follow(&banks, &collector);

        let mut followed = Followed {
            banks,
            catalog,
            failures: Vec::new(),
        };
        let mut is_whole =
            !observer.is_cancelled() && self.files.all().all(|file| file.blob.disk_size().is_ok());
        for warning in collector.into_warnings() {
            if let Topic::Source(SourceWarning::NamesUnread { cause }) = warning.topic {
                followed.failures.push(cause);
            } else {
                observer.notice(&warning);
                is_whole = false;
            }
        }
        if is_whole {
            place.write(&followed);
        }
        followed
    }
}
