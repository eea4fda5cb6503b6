//! Numbers as people read them, the same in every command.

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl TryInto<i128>) -> String {
    let number = number.try_into().unwrap_or(i128::MAX);
    let digits = number.unsigned_abs().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    // A protocol that has gone wrong can count fewer holes than none.
    let sign = if number < 0 { "-" } else { "" };
    format!("{sign}{}", groups.join(","))
}

/// `1 tick`, `2 ticks`.
pub fn counted(number: impl TryInto<i128>, noun: &str) -> String {
    match grouped(number).as_str() {
        "1" => format!("1 {noun}"),
        many if noun.ends_with("ch") => format!("{many} {noun}es"),
        many => format!("{many} {noun}s"),
    }
}
