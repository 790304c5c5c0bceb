//! The elements of problem.xml, with errors that name their line.

use std::fmt::Display;
use std::path::PathBuf;

use roxmltree::{Document, Node};

use super::MANIFEST;
use crate::layout::read::fault_at;
use grader_base::error::{Error, Result};
use grader_base::paths::Root;

#[derive(Clone, Copy)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    pub root: &'a Root,
}

pub fn parse(text: &str) -> Result<Document<'_>, String> {
    Document::parse(text).map_err(|error| error.to_string())
}

impl<'a> Element<'a> {
    pub fn root(document: &'a Document, root: &'a Root) -> Self {
        Self { node: document.root_element(), root }
    }

    /// The elements at a path below it, such as `tests/test`.
    pub fn all(&self, path: &str) -> Vec<Self> {
        let mut nodes = vec![self.node];
        for name in path.split('/') {
            let children = nodes.iter().flat_map(Node::children);
            nodes = children.filter(|child| child.has_tag_name(name)).collect();
        }
        nodes.into_iter().map(|node| Self { node, ..*self }).collect()
    }

    pub fn name(&self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn attribute_names(&self) -> impl Iterator<Item = &'a str> {
        self.node.attributes().map(|attribute| attribute.name())
    }

    pub fn child(&self, name: &str) -> Result<Self> {
        self.all(name).first().copied().ok_or_else(|| self.reject(format!("it has no <{name}>")))
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        self.node.attribute(name)
    }

    pub fn required(&self, name: &str) -> Result<&'a str> {
        self.attribute(name).ok_or_else(|| self.reject(format!("it has no `{name}`")))
    }

    pub fn text(&self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    pub fn number(&self) -> Result<f64> {
        self.parse_number(self.text())
    }

    pub fn points(&self) -> Result<Option<f64>> {
        self.attribute("points").map(|text| self.parse_number(text)).transpose()
    }

    fn parse_number(&self, text: &str) -> Result<f64> {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
        number
            .ok_or_else(|| self.reject(format!("expected a number from 0 up, but found `{text}`")))
    }

    /// A file of the package, which need not exist.
    pub fn file(&self, relative: &str) -> Result<PathBuf> {
        self.root.inside(relative.replace('\\', "/")).map_err(|cause| self.reject(cause))
    }

    pub fn reject(&self, cause: impl Display) -> Error {
        let line = self.node.document().text_pos_at(self.node.range().start).row;
        let cause = format!("<{}>: {cause}", self.name());
        fault_at(&self.root.join(MANIFEST), line as usize, cause)
    }
}
