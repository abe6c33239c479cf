//! The report as the object of `--json` (docs/cli.md). The points are written as they are found.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::verdicts::Report;
use crate::claim::flags;

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ([equivalent, different, undecided], whole) = (self.counts(), self.fingerprint());
        let shards = self.certificates.iter().filter_map(|(shard, file)| {
            let (shard, sha256) = (shard.as_ref()?, file.sha256.to_string());
            Some(json!({ "index": shard.index, "count": shard.count, "sha256": sha256, "bytes": file.bytes }))
        });
        let (shards, flags) = (shards.collect::<Vec<_>>(), flags(&self.pair().binding));
        let counts = json!({ "equivalent": equivalent, "different": different, "undecided": undecided });
        let claim =
            json!({ "files": self.circuits.files, "flags": flags, "assumptions": self.assumptions() });
        let certificate =
            json!({ "sha256": whole.sha256.to_string(), "bytes": whole.bytes, "shards": shards });

        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("verdict", &self.verdict().to_string())?;
        object.serialize_entry("checked", &self.checked)?;
        object.serialize_entry("counts", &counts)?;
        object.serialize_entry("claim", &claim)?;
        object.serialize_entry("notes", &self.notes())?;
        object.serialize_entry("certificate", &certificate)?;
        if let Some(digest) = self.archive {
            object.serialize_entry("archive", &json!({ "digest": digest.to_string() }))?;
        }
        object.serialize_entry("stats", &self.stats)?;
        object.serialize_entry("steps", &self.steps)?;
        object.serialize_entry("outputs", &Points(self))?;
        object.end()
    }
}

struct Points<'a>(&'a Report);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.points())
    }
}
