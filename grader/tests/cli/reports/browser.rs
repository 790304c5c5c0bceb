//! Headless Chromium, driven through the DevTools protocol over a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::has;

const FLAGS: [&str; 9] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];
/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Browser {
    process: Child,
    messages: Receiver<Value>,
    session: Option<String>,
    folder: TempDir,
    pages: usize,
}

impl Browser {
    /// None where Chromium is not installed, which is an error under CI.
    pub fn start() -> Option<Self> {
        if !has("chromium") {
            return None;
        }
        let folder = tempfile::tempdir().unwrap();
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh"])
            .arg("chromium")
            .args(FLAGS)
            .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = mpsc::channel();
        let answers = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let mut answers = answers.map(|answer| serde_json::from_slice(&answer).unwrap());
        thread::spawn(move || answers.try_for_each(|answer| sender.send(answer)).is_ok());

        let mut browser = Self { process, messages, session: None, folder, pages: 0 };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": tab["targetId"], "flatten": true});
        let session = browser.call("Target.attachToTarget", attach)["sessionId"].take();
        browser.session = session.as_str().map(str::to_owned);
        browser.call("Page.enable", json!({}));
        Some(browser)
    }

    /// Loads `html` from a file, as a user would.
    pub fn open(&mut self, html: &str) {
        self.pages += 1;
        let path = self.folder.path().join(format!("{}.html", self.pages));
        fs::write(&path, html).unwrap();
        self.call("Page.navigate", json!({"url": format!("file://{}", path.display())}));
        self.eval(
            "new Promise(done => document.readyState == 'complete' ? done() : onload = done)",
        );
    }

    pub fn emulate(&mut self, width: u32, scheme: &str) {
        let screen =
            json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 600});
        self.call("Emulation.setDeviceMetricsOverride", screen);
        let media = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        self.call("Emulation.setEmulatedMedia", media);
    }

    pub fn eval(&mut self, expression: &str) -> Value {
        let request =
            json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// For each match of `selector` that is on view, `expression` of that element `e`.
    pub fn each(&mut self, selector: &str, expression: &str) -> Vec<String> {
        let shown = on_view(selector);
        serde_json::from_value(self.eval(&format!("{shown}.map(e => String({expression}))")))
            .unwrap()
    }

    /// The text on view of each match of `selector`, with its spacing evened out.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        self.each(selector, r"e.innerText.replace(/\s+/g, ' ').trim()")
    }

    /// Clicks the first match of `selector` that is on view.
    pub fn click(&mut self, selector: &str) {
        self.eval(&format!("{}[0].click()", on_view(selector)));
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({"id": 1, "method": method, "params": params});
        if let Some(session) = &self.session {
            request["sessionId"] = json!(session);
        }
        write!(self.process.stdin.as_ref().unwrap(), "{request}\0").unwrap();
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("Chromium should answer");
            // Events have no id.
            if message["id"] == 1 {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium quits, with its children, when the pipe closes; its own end closes last.
        drop(self.process.stdin.take());
        while self.messages.recv_timeout(PATIENCE).is_ok() {}
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn on_view(selector: &str) -> String {
    format!("[...document.querySelectorAll({})].filter(e => e.checkVisibility())", json!(selector))
}
