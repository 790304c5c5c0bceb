//! A source is built under a name that suits its stub and its tools. Their messages are changed to
//! name the user's own file.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use grader_base::files::shorten;

/// The scratch folder of a build, which debugging information remembers.
static BUILD_FOLDER: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"/[^\s"(]*/build-[0-9a-f]{16}/"#).ok());

#[derive(Clone, Default)]
pub struct SourceName {
    /// The user's file, as messages show it. It is empty for a folder or an executable.
    pub shown: String,
    /// The names that the tools know it by.
    pub built_as: Vec<String>,
    /// The folder of the build's products, which means nothing to the user.
    pub products: PathBuf,
}

impl SourceName {
    pub fn new(path: &Path, built_as: Vec<String>, products: &Path) -> Self {
        let products = products.to_owned();
        if path.is_dir() {
            return Self { products, ..Self::default() };
        }
        Self { shown: shorten(path).display().to_string(), built_as, products }
    }

    pub fn rewrite(&self, message: &str) -> String {
        let mut message = message.to_owned();
        if message.is_empty() || self.products.as_os_str().is_empty() {
            return message;
        }
        message = message.replace(&format!("{}/", self.products.display()), "");
        if let Some(folder) = &*BUILD_FOLDER {
            message = folder.replace_all(&message, "").into_owned();
        }
        let mut rewritten = String::new();
        let mut rest = message.as_str();
        while let Some((before, after)) = self.split_at_name(rest) {
            rewritten += before.strip_suffix("./").unwrap_or(before);
            rewritten += &self.shown;
            rest = after;
        }
        rewritten + rest
    }

    /// What comes before and after the first of its names that is not part of another name or path.
    fn split_at_name<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let mut places = Vec::new();
        for name in &self.built_as {
            let mut found =
                text.match_indices(name).map(|(at, _)| (&text[..at], &text[at + name.len()..]));
            places.extend(found.find(|(before, after)| {
                let before = before.strip_suffix("./").unwrap_or(before);
                !before.ends_with(|c: char| c.is_alphanumeric() || "_-./".contains(c))
                    && !after.starts_with(|c: char| c.is_alphanumeric())
            }));
        }
        places.into_iter().min_by_key(|(before, _)| before.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_source_itself_is_renamed() {
        let built_as = vec!["random.py".into(), "__main__.py".into()];
        let name = SourceName::new(Path::new("mine/random.py"), built_as, Path::new("/cache/out"));
        assert_eq!(
            name.rewrite(
                "\"/cache/out/__main__.py\" ./random.py:3 /usr/lib/random.py my_random.py random.pyc"
            ),
            "\"mine/random.py\" mine/random.py:3 /usr/lib/random.py my_random.py random.pyc"
        );
    }
}
