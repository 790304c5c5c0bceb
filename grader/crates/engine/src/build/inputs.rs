//! Everything that goes into a build, held in memory so that what is hashed is what is compiled.

use blake3::Hash;
use serde::{Serialize, Serializer};

use crate::language::{Interface, Language};
use grader_base::hash;
use grader_base::limits::Limits;

#[derive(Clone, Serialize)]
pub struct BuildInputs {
    pub source: SourceFile,
    /// The hash of the bytes that `source` was decoded from.
    #[serde(skip)]
    pub source_hash: Hash,
    /// More files that lie beside the source, such as headers.
    pub companions: Vec<SourceFile>,
    /// The names of the companions that are compiled together with the source.
    pub other_sources: Vec<String>,
    /// The stubs to try in turn, each with its main file first.
    pub stubs: Vec<Vec<SourceFile>>,
    pub flags: Vec<String>,
    /// If absent, it is found out from the code.
    pub interface: Option<Interface>,
    pub limits: Limits,
    /// Whether it is a solution, whose like will be built again and again.
    #[serde(skip)]
    pub is_solution: bool,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct SourceFile {
    /// Its path in the build's folder.
    pub name: String,
    #[serde(serialize_with = "as_hash")]
    pub content: Vec<u8>,
}

fn as_hash<S: Serializer>(content: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    blake3::hash(content).serialize(serializer)
}

impl SourceFile {
    /// A source whose name is `stem`, changed so that every language accepts it as the name of a
    /// module and no command takes it for a flag.
    pub fn named(stem: &str, language: &Language, content: Vec<u8>) -> Self {
        let mut name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, '_');
        }
        Self { name: format!("{name}.{}", language.extension()), content }
    }

    pub fn stem(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }
}

impl BuildInputs {
    pub fn whole_program(source: SourceFile, language: &Language) -> Self {
        Self {
            source_hash: blake3::hash(&source.content),
            source,
            companions: Vec::new(),
            other_sources: Vec::new(),
            stubs: Vec::new(),
            flags: language.flags.0.clone(),
            interface: Some(Interface::Program),
            limits: language.compile_limits(),
            is_solution: false,
        }
    }

    /// The language's trivial program, which shows whether its tools work.
    pub(super) fn sample(language: &Language) -> Self {
        let source = SourceFile::named("probe", language, format!("{}\n", language.sample).into());
        Self::whole_program(source, language)
    }

    pub fn hash(&self) -> Hash {
        hash::of_value(self)
    }
}
