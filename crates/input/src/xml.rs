//! Small XML documents, within limits.

use crate::error::{Error, Result};
use crate::limits;
use roxmltree::{Document, Node};

/// The parser recurses, so deeper elements could overflow the stack.
const DEEPEST: usize = 64;

pub(crate) fn parse(text: &str) -> Result<Document<'_>> {
    limits::check(text.len() as f64, limits::DOCUMENT_BYTES, "bytes of XML", "give a smaller file")?;
    let damaged =
        |cause: &dyn std::fmt::Display| Error::new(format!("is damaged XML: {cause}; save it again"));
    if depth(text) > DEEPEST {
        return Err(damaged(&format!("elements are nested over {DEEPEST} deep")));
    }
    Document::parse(text).map_err(|cause| damaged(&cause))
}

fn depth(text: &str) -> usize {
    let mut depth = 0usize;
    let mut deepest = 0;
    for tag in text.split('<').skip(1) {
        let is_empty = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !is_empty && !tag.starts_with(['!', '?']) {
            depth += 1;
            deepest = deepest.max(depth);
        }
    }
    deepest
}

pub(crate) fn child<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Option<Node<'a, 'input>> {
    parent.children().find(|node| node.has_tag_name(name))
}
