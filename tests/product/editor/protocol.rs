//! The server's life, and what it makes of half-typed text and of malformed messages.

use std::fs;
use std::process::Command;

use itertools::Itertools;
use serde_json::{Value, json};

use super::client::Editor;
use crate::common::sample;
use crate::support::{Folder, project_path};

const REQUESTS: [&str; 10] = [
    "hover",
    "completion",
    "definition",
    "references",
    "prepareRename",
    "rename",
    "codeAction",
    "documentSymbol",
    "semanticTokens/full",
    "semanticTokens/range",
];

#[test]
fn it_starts_and_ends_as_the_protocol_says() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut editor = Editor::uninitialized(&[]);
        assert_eq!(editor.response("textDocument/hover", json!({}))["error"]["code"], -32002);
        assert_eq!(editor.request("initialize", json!({}))["serverInfo"]["name"], "flasp");
        if shuts_down {
            assert_eq!(editor.response("shutdown", Value::Null).get("result"), Some(&Value::Null));
            assert_eq!(editor.response("textDocument/hover", json!({}))["error"]["code"], -32600);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_malformed_request_gets_an_error() {
    let mut editor = Editor::on("p(1).");
    for body in ["{", "[]", r#"{"id":1,"method":7}"#] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], -32700);
    }
    assert_eq!(editor.response("nothing", Value::Null)["error"]["code"], -32601);
    let document = json!({ "uri": editor.uri("a.flp") });
    for params in [
        Value::Null,
        json!({ "textDocument": { "uri": 3 } }),
        json!({ "textDocument": { "uri": editor.uri("none.flp") }, "position": { "line": 0, "character": 0 } }),
        json!({ "textDocument": document, "position": { "line": -1, "character": 0 } }),
    ] {
        assert_eq!(editor.response("textDocument/hover", params)["error"]["code"], -32602);
    }
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [{}] }));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    let far = json!({ "textDocument": document, "position": { "line": u64::MAX, "character": u64::MAX } });
    assert_eq!(editor.request("textDocument/hover", far), Value::Null);
    assert!(editor.ask("hover", "a.flp", "p").to_string().contains("p/1"));
}

#[test]
fn a_buffer_needs_no_file() {
    let mut editor = Editor::new(&[]);
    let document = json!({ "uri": "untitled:Untitled-1", "version": 7, "text": "f := 1. g := f." });
    editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let params = json!({ "textDocument": document, "position": { "line": 0, "character": 13 } });
    assert_eq!(editor.request("textDocument/definition", params)[0]["uri"], document["uri"]);
}

fn ask_everything(editor: &mut Editor, offset: usize) {
    for method in REQUESTS {
        let mut params = editor.at_offset("a.flp", offset);
        params["newName"] = "renamed".into();
        let response = editor.response(&format!("textDocument/{method}"), params);
        assert!(response.get("result").is_some() || method == "rename", "{response}");
    }
}

fn programs(folder: &str) -> Vec<String> {
    let paths = fs::read_dir(project_path(folder)).unwrap().map(|entry| entry.unwrap().path()).sorted();
    paths.filter_map(|path| fs::read_to_string(path).ok()).collect()
}

#[test]
fn the_gallery_is_typed_one_character_at_a_time() {
    let gallery = programs("fixtures/gallery");
    for text in gallery.iter().take(sample::size(gallery.len() as u64) as usize) {
        let mut editor = Editor::on("");
        for (offset, character) in text.char_indices() {
            let range = editor.at_offset("a.flp", offset)["range"].take();
            editor.edit("a.flp", &json!([{ "range": range, "newText": character.to_string() }]));
            ask_everything(&mut editor, offset);
        }
        assert_eq!((editor.diagnostics("a.flp"), editor.text("a.flp")), (vec![], text.as_str()));
    }
}

#[test]
fn no_damage_to_a_program_harms_the_server() {
    let texts = ["fixtures/cases", "fixtures/regressions", "tests/product/mistakes"].map(programs).concat();
    let texts =
        texts.iter().flat_map(|text| text.split("----\n")).filter(|text| (1..3000).contains(&text.len())).collect_vec();
    let (mut rng, mut editor) = (fastrand::Rng::with_seed(17), Editor::new(&[]));
    for _ in 0..sample::size(3000) {
        let mut text = texts[rng.usize(..texts.len())].to_owned();
        let start = text.floor_char_boundary(rng.usize(..text.len()));
        let end = text.floor_char_boundary(start + rng.usize(..4));
        text.replace_range(
            start..end,
            ["", "", "X", "(", ".", ";", ":", "\"", "😀", "#", "not ", "_"][rng.usize(..12)],
        );
        editor.open("a.flp", &text);
        for offset in [start, text.floor_char_boundary(rng.usize(..=text.len()))] {
            ask_everything(&mut editor, offset);
        }
    }
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_a_diagnostic_applies_its_fix_and_renames_a_function() {
    let folder = Folder::with(&[("shop é.flp", "cost(tea) := 3\ndear(\"😀\",X) :- cost(X) > 2.\n")]);
    let manual = fs::read_to_string(project_path("docs/editors.md")).unwrap();
    fs::write(folder.path().join("init.lua"), manual.split("```lua\n").nth(1).unwrap().split("```").next().unwrap())
        .unwrap();
    let own = std::path::Path::new(env!("CARGO_BIN_EXE_flasp")).parent().unwrap().to_owned();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())));
    let script = format!("luafile {}", project_path("tests/product/editor/neovim.lua").display());
    let mut neovim = Command::new(std::env::var_os("NEOVIM").unwrap_or_else(|| "nvim".into()));
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "shop é.flp", "-c", &script]);
    let output = neovim
        .current_dir(folder.path())
        .env("PATH", path.unwrap())
        .env("XDG_CACHE_HOME", folder.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let saved = fs::read_to_string(folder.path().join("shop é.flp")).unwrap();
    assert_eq!(saved, "price(tea) := 3.\ndear(\"😀\",X) :- price(X) > 2.\n");
}
