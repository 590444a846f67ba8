//! An editor's side of the protocol.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::Folder;

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// By the file's name.
    texts: BTreeMap<String, String>,
    published: BTreeMap<String, Value>,
    count: u64,
}

impl Editor {
    pub fn uninitialized(files: &[(&str, &str)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flasp"));
        let mut server = command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let texts = files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect();
        Self { folder: Folder::with(files), server, output, texts, published: BTreeMap::new(), count: 0 }
    }

    /// With these files on the disk.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let mut editor = Self::uninitialized(files);
        let outline = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        editor.request("initialize", json!({ "rootUri": editor.uri(""), "capabilities": { "textDocument": outline } }));
        editor.notify("initialized", json!({}));
        editor
    }

    /// With one unsaved file, `a.flp`.
    pub fn on(text: &str) -> Self {
        let mut editor = Self::new(&[]);
        editor.open("a.flp", text);
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name).display().to_string();
        let escaped =
            |byte: u8| if byte.is_ascii_graphic() { char::from(byte).to_string() } else { format!("%{byte:02X}") };
        format!("file://{}", path.bytes().map(escaped).join(""))
    }

    pub fn name(&self, uri: &str) -> String {
        self.texts.keys().find(|name| self.uri(name) == uri).map_or(uri, String::as_str).to_owned()
    }

    pub fn text(&self, name: &str) -> &str {
        &self.texts[name]
    }

    pub fn send(&mut self, body: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(message.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended on {:?}", self.texts);
        }
        let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        let message: Value = serde_json::from_slice(&body).unwrap();
        if message["method"] == "textDocument/publishDiagnostics" {
            let name = self.name(message["params"]["uri"].as_str().unwrap());
            self.published.insert(name, message["params"]["diagnostics"].clone());
        }
        message
    }

    pub fn response(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == id).unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.response(method, params);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }

    /// Gives its diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.texts.insert(name.to_owned(), text.to_owned());
        let document = json!({ "uri": self.uri(name), "languageId": "flasp", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.next_diagnostics(name)
    }

    /// Makes edits as the server has worded them, and gives the new diagnostics.
    pub fn edit(&mut self, name: &str, edits: &Value) -> Vec<Value> {
        let last_first =
            edits.as_array().unwrap().iter().sorted_by_key(|it| self.range(name, &it["range"]).start).rev();
        let mut changes = Vec::new();
        for edit in last_first {
            let range = self.range(name, &edit["range"]);
            self.texts.get_mut(name).unwrap().replace_range(range, edit["newText"].as_str().unwrap());
            changes.push(json!({ "range": edit["range"], "text": edit["newText"] }));
        }
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.next_diagnostics(name)
    }

    pub fn next_diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.published.remove(name);
        self.diagnostics(name)
    }

    /// The last that have come, or else the first that come.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        while !self.published.contains_key(name) {
            self.receive();
        }
        self.published[name].as_array().unwrap().clone()
    }

    pub fn position(&self, name: &str, offset: usize) -> Value {
        let before = &self.texts[name][..offset];
        let line = before.rsplit('\n').next().unwrap();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    }

    pub fn range(&self, name: &str, range: &Value) -> std::ops::Range<usize> {
        let text = &self.texts[name];
        let offset = |position: &Value| {
            let start: usize =
                text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
            let units = text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize);
            start + String::from_utf16(&units.collect_vec()).unwrap().len()
        };
        offset(&range["start"])..offset(&range["end"])
    }

    /// The parameters of a request at the first `words`, or where they have a `|`.
    pub fn at(&self, name: &str, words: &str) -> Value {
        let offset = self.texts[name].find(&words.replace('|', "")).unwrap() + words.find('|').unwrap_or(0);
        self.at_offset(name, offset)
    }

    pub fn at_offset(&self, name: &str, offset: usize) -> Value {
        let position = self.position(name, offset);
        let range = json!({ "start": position, "end": position });
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "range": range, "context": {} })
    }

    pub fn ask(&mut self, method: &str, name: &str, words: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(name, words))
    }

    /// Each as `file:line:word`, with lines from 1.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name(location["uri"].as_str().unwrap()), &location["range"]);
            format!(
                "{name}:{}:{}",
                range["start"]["line"].as_u64().unwrap() + 1,
                &self.texts[&name][self.range(&name, range)]
            )
        };
        locations.as_array().into_iter().flatten().map(place).sorted().collect()
    }

    /// The texts that would change, or the refusal.
    pub fn rename(&mut self, name: &str, words: &str, new: &str) -> Result<BTreeMap<String, String>, String> {
        let mut params = self.at(name, words);
        params["newName"] = new.into();
        let response = self.response("textDocument/rename", params);
        let changes =
            response["result"]["changes"].as_object().ok_or_else(|| response["error"]["message"].to_string())?;
        let changed = |(uri, edits): (&String, &Value)| {
            let name = self.name(uri);
            let mut text = self.texts[&name].clone();
            for edit in edits.as_array().unwrap().iter().rev() {
                text.replace_range(self.range(&name, &edit["range"]), edit["newText"].as_str().unwrap());
            }
            (name, text)
        };
        Ok(changes.iter().map(changed).collect())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap()).collect()
}
