//! The names in some files. No more of them are read than is asked for.

use std::sync::OnceLock;

use super::banks::Banks;
use super::{Catalog, NameFiles, Templates, link, looks, texts};
use crate::names::folded;
use crate::{Error, Observer, Result};

#[derive(Debug, Default)]
pub struct Names {
    pub files: NameFiles,
    /// That of display names. English stands in where it has none.
    language: Option<String>,
    banks: OnceLock<Banks>,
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
        self.banks
            .get_or_init(|| Banks::read(&self.files.banks, observer))
    }

    pub fn banks_if_read(&self) -> Option<&Banks> {
        self.banks.get()
    }

    /// Reads the templates, stats and texts too.
    pub fn catalog(&self, observer: &dyn Observer) -> &Catalog {
        let banks = self.banks(observer);
        self.catalog.get_or_init(|| {
            let templates = Templates::read(&self.files, observer);
            let texts = texts::read(
                &self.files,
                templates.handles(),
                self.language.as_deref(),
                observer,
            );
            let shaders = looks::read_shaders(&self.files, &banks.looks, observer);
            link::link(banks, &shaders, &templates, &texts, observer)
        })
    }
}
