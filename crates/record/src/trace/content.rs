//! Decoded messages as short text.

use serde_json::Value;

/// As `leader=7 summary={parts=[…]}`: without the message's own name, and without what is empty.
pub fn brief(content: &Value) -> String {
    let only_field =
        content.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.values().next());
    match only_field.unwrap_or(content) {
        Value::Object(fields) => list_fields(fields),
        // A message without fields is its bare name.
        Value::String(_) if only_field.is_none() => String::new(),
        other => nested(other).unwrap_or_default(),
    }
}

fn list_fields(fields: &serde_json::Map<String, Value>) -> String {
    let fields = fields.iter().filter_map(|(name, value)| Some(format!("{name}={}", nested(value)?)));
    fields.collect::<Vec<_>>().join(" ")
}

/// `None` if there is nothing in it.
fn nested(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.clone()),
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(nested).collect();
            let has_any = items.iter().any(Option::is_some);
            let items: Vec<_> = items.iter().map(|item| item.as_deref().unwrap_or("-")).collect();
            has_any.then(|| format!("[{}]", items.join(",")))
        }
        Value::Object(fields) => match ["n", "m", "f"].map(|name| fields.get(name)) {
            [Some(n), Some(m), Some(f)] if fields.len() == 3 => Some(format!("({n},{m},{f})")),
            _ => Some(list_fields(fields)).filter(|text| !text.is_empty()).map(|text| format!("{{{text}}}")),
        },
        other => Some(other.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use super::brief;
    use serde_json::json;

    #[test]
    fn the_name_and_empty_parts_are_left_out() {
        let outcome = json!({"closes": [[], []], "regions": [null, {"counts": {"n": 3, "m": 2, "f": 0}}]});
        let message = json!({"outcome": {"leader": 7, "outcome": outcome}});
        assert_eq!(brief(&message), "leader=7 outcome={regions=[-,{counts=(3,2,0)}]}");
        assert_eq!(brief(&json!({"query": "event"})), "event");
        assert_eq!(brief(&json!("block")), "");
    }
}
