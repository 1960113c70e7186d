//! Large values as deflated JSON. JSON names its fields, so later versions can add to them.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub struct Packed(pub(super) Vec<u8>);

fn digest(json: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(json))
}

fn damaged(error: std::io::Error) -> Error {
    Error::damaged(format!("a stored result is damaged ({error})"))
}

impl Packed {
    pub fn new(value: &impl Serialize) -> Result<Self> {
        Self::from_json(&serde_json::to_vec(value)?)
    }

    /// With a digest that is the same for the same content.
    pub fn with_digest(value: &impl Serialize) -> Result<(Self, String)> {
        let json = serde_json::to_vec(value)?;
        Ok((Self::from_json(&json)?, digest(&json)))
    }

    pub fn digest_of(value: &impl Serialize) -> Result<String> {
        Ok(digest(&serde_json::to_vec(value)?))
    }

    fn from_json(json: &[u8]) -> Result<Self> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(json).map_err(damaged)?;
        Ok(Self(encoder.finish().map_err(damaged)?))
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    pub fn unpack<T: DeserializeOwned>(&self) -> Result<T> {
        let mut json = Vec::new();
        ZlibDecoder::new(self.0.as_slice()).read_to_end(&mut json).map_err(damaged)?;
        Ok(serde_json::from_slice(&json)?)
    }
}
