use super::*;
use bettinet_protocol::{
    census::CensusMessage, collection::Layered, contour::ContourMessage, paper::PaperMessage,
};
use rand::{Rng, SeedableRng};
use serde::Deserialize;
use std::{collections::BTreeMap, ffi::CString, fmt::Debug};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Unit;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Newtype(Option<bool>);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Pair(u8, i8);

/// Every type of serde's data model, as a user's protocol may send it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Anything {
    Nothing,
    Unsigned(u16, u32, u64, u128),
    Signed { a: i16, b: i32, c: i64, d: i128 },
    Text(char, String, CString),
    Structs((), Unit, Newtype, Pair),
    Floats(f32, f64),
    Map(BTreeMap<u8, [u16; 2]>),
    List(Vec<Anything>),
}

#[test]
fn every_kind_of_value_comes_back_as_it_was_written() {
    let mut values = vec![
        Anything::Nothing,
        Anything::Signed { a: i16::MIN, b: i32::MIN, c: i64::MIN, d: i128::MIN },
        Anything::Structs((), Unit, Newtype(Some(false)), Pair(255, -128)),
        Anything::Floats(-1.5, f64::MAX),
        Anything::Map([(1, [2, 300]), (7, [0, 0])].into()),
    ];
    for letter in ['a', 'é', '火', '🔥'] {
        values.push(Anything::Text(letter, format!("<{letter}>"), c"bytes".into()));
    }
    for n in (0..128).flat_map(|bits| [u128::MAX >> bits, 1 << bits]).chain(248..257) {
        values.push(Anything::Unsigned(n as u16, n as u32, n as u64, n));
        values.push(Anything::Signed { a: n as i16, b: n as i32, c: n as i64, d: n as i128 });
    }
    let list = Anything::List(values);
    let mut bytes = encode(&list).unwrap();
    bytes.push(42);

    assert_eq!(decode(&bytes), Some((list, &[42][..])));
}

/// Returns whether the bytes are such a value.
fn read_with_both<T: DeserializeOwned + Debug>(bytes: &[u8]) -> bool {
    let own = decode::<T>(bytes).map(|(value, rest)| (value, bytes.len() - rest.len()));
    let reference = bincode::serde::decode_from_slice::<T, _>(bytes, CONFIG.with_limit::<{ 1 << 24 }>()).ok();
    // As text, since a float may be NaN.
    assert_eq!(format!("{own:?}"), format!("{reference:?}"), "{bytes:?}");
    own.is_some()
}

#[test]
fn random_bytes_are_refused_or_read_just_as_bincode_does() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut read = [0; 4];
    for _ in 0..20_000 {
        let mut bytes = vec![0; random.random_range(0..40)];
        for byte in &mut bytes {
            let choices = [random.random(), random.random_range(0..8), random.random_range(250..=255), 0, 1];
            *byte = choices[random.random_range(0..choices.len())];
        }
        read[0] += u32::from(read_with_both::<Anything>(&bytes));
        read[1] += u32::from(read_with_both::<CensusMessage>(&bytes));
        read[2] += u32::from(read_with_both::<PaperMessage>(&bytes));
        read[3] += u32::from(read_with_both::<Layered<ContourMessage>>(&bytes));
    }
    assert!(read.iter().all(|count| (1000..19_000).contains(count)), "{read:?}");
}

#[test]
fn a_single_byte_is_what_bincode_writes_for_that_number() {
    for number in 0..600u32 {
        let written = encode(&number).unwrap();
        assert_eq!(single_byte(number), (written.len() == 1).then_some(written[0]));
    }
}
