//! Where the page gets street tiles from, if its reader asks for them.

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Tiles {
    /// With `{z}`, `{x}` and `{y}`.
    url: String,
    credit: String,
    credit_url: Option<&'static str>,
    /// The one server that the page may load from. It has no character that means something in markup.
    pub(super) origin: String,
}

impl Default for Tiles {
    fn default() -> Self {
        Self {
            url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png".into(),
            credit: "© OpenStreetMap contributors".into(),
            credit_url: Some("https://www.openstreetmap.org/copyright"),
            origin: "https://tile.openstreetmap.org".into(),
        }
    }
}

impl Tiles {
    pub fn new(url: &str, credit: &str) -> Result<Self, String> {
        // Providers give addresses for Leaflet, with a choice of subdomain and of resolution.
        let filled = url.replace("{s}", "a").replace("{r}", "");
        let (scheme, rest) = filled.split_once("://").unwrap_or_default();
        let host = rest.split('/').next().unwrap_or_default();
        let is_plain = host.bytes().all(|letter| letter.is_ascii_alphanumeric() || b".-:".contains(&letter));
        let has_numbers = ["{z}", "{x}", "{y}"].iter().all(|number| rest.contains(number));
        if !(matches!(scheme, "http" | "https") && is_plain && !host.is_empty() && has_numbers) {
            return Err(format!(
                "`--tiles` is `{url}`; give an address such as https://tiles.example.org/{{z}}/{{x}}/{{y}}.png"
            ));
        }
        Ok(Self {
            origin: format!("{scheme}://{host}"),
            url: filled,
            credit: credit.into(),
            credit_url: None,
        })
    }
}
