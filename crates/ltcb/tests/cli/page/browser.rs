//! Chromium, driven through its DevTools protocol over a pipe, so that input is real input.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Stdio};

use ltcb_testkit::Tool;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, wait_until};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe \
    --user-data-dir=profile";
pub const DESKTOP: (u32, u32) = (1200, 800);
pub const PHONE: (u32, u32) = (360, 640);

pub struct Browser {
    child: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    /// It holds the profile, and what is saved.
    sandbox: Sandbox,
}

impl Browser {
    pub fn start() -> Self {
        let sandbox = Sandbox::new();
        // Chromium refuses to start its sandbox as root.
        let is_root = sandbox.path("").metadata().unwrap().uid() == 0;
        let as_root = if is_root { "--no-sandbox" } else { "" };
        let line = format!("-c 'exec chromium {FLAGS} {as_root} 3<&0 4>&1 </dev/null >/dev/null'");
        let mut command = sandbox.command_by("sh".as_ref(), &line);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Self { child, replies, session: None, calls: 0, sandbox };

        let mut target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        target["flatten"] = true.into();
        browser.session = Some(browser.call("Target.attachToTarget", target)["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        browser
    }

    /// Shows the sandbox's `page.html`. A phone has a touch screen.
    pub fn show(&mut self, sandbox: &Sandbox, (width, height): (u32, u32), has_scripts: bool) {
        self.show_at(sandbox, (width, height), has_scripts, "");
    }

    /// The same, with an address that ends in `fragment`.
    pub fn show_at(
        &mut self,
        sandbox: &Sandbox,
        (width, height): (u32, u32),
        has_scripts: bool,
        fragment: &str,
    ) {
        let mobile = (width, height) == PHONE;
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": mobile});
        self.call("Emulation.setDeviceMetricsOverride", screen);
        self.call("Emulation.setTouchEmulationEnabled", json!({"enabled": mobile}));
        self.call("Emulation.setScriptExecutionDisabled", json!({"value": !has_scripts}));
        // The query tells this visit from an earlier one to the same page.
        let visit = self.calls;
        let url = format!("file://{}?{visit}{fragment}", sandbox.path("page.html").display());
        self.call("Page.navigate", json!({"url": url}));
        let is_loaded =
            format!("location.search == '?{visit}' && document.readyState == 'complete'");
        wait_until(|| self.evaluate(&is_loaded) == true);
    }

    /// Fails if the page's script has thrown an error.
    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        write!(self.child.stdin.as_mut().unwrap(), "{request}\0").unwrap();
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "chromium ended, or is not on PATH");
            let mut reply: Value = serde_json::from_slice(&bytes).unwrap();
            assert!(reply["error"].is_null(), "{reply}");
            assert_ne!(reply["method"], "Runtime.exceptionThrown", "{reply}");
            if reply["id"] == self.calls {
                return reply["result"].take();
            }
        }
    }

    #[track_caller]
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let request = json!({"expression": expression, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    /// What `each`, an expression of `e`, gives for the visible elements that fit `selector`.
    #[track_caller]
    pub fn map(&mut self, selector: &str, each: &str) -> Vec<Value> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let found =
            self.evaluate(&format!("{all}.filter(e => e.checkVisibility()).map(e => {each})"));
        serde_json::from_value(found).unwrap()
    }

    #[track_caller]
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let texts = self.map(selector, "(e.innerText ?? e.textContent).trim()");
        serde_json::from_value(texts.into()).unwrap()
    }

    /// The left, top, right and bottom of each, in the viewport.
    #[track_caller]
    pub fn areas(&mut self, selector: &str) -> Vec<[f64; 4]> {
        let sides =
            "['left', 'top', 'right', 'bottom'].map(side => e.getBoundingClientRect()[side])";
        serde_json::from_value(self.map(selector, sides).into()).unwrap()
    }

    /// Scrolls the first that fits `selector` into view, and gives its centre.
    #[track_caller]
    pub fn reveal(&mut self, selector: &str, block: &str) -> (f64, f64) {
        let element = format!("document.querySelector({})", json!(selector));
        self.evaluate(&format!("{element}.scrollIntoView({{block: '{block}'}})"));
        let [left, top, right, bottom] = self.areas(selector)[0];
        (left.midpoint(right), top.midpoint(bottom))
    }

    pub fn hover(&mut self, (x, y): (f64, f64)) {
        self.call("Input.dispatchMouseEvent", json!({"type": "mouseMoved", "x": x, "y": y}));
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let (x, y) = self.reveal(selector, "center");
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn tap(&mut self, (x, y): (f64, f64)) {
        for (kind, points) in [("touchStart", json!([{"x": x, "y": y}])), ("touchEnd", json!([]))] {
            self.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": points}));
        }
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            let text = if key.len() == 1 { key } else { "" };
            let code = if key == "Tab" { 9 } else { 0 };
            let event =
                json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": code});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Types into the first that fits `selector`.
    pub fn enter(&mut self, selector: &str, text: &str) {
        self.evaluate(&format!("document.querySelector({}).focus()", json!(selector)));
        text.chars().for_each(|key| self.press(&key.to_string()));
    }

    /// The file that a click on the first that fits `selector` saves.
    pub fn saved_by(&mut self, selector: &str, name: &str) -> String {
        let folder = json!({"behavior": "allow", "downloadPath": self.sandbox.path("saved")});
        self.call("Page.setDownloadBehavior", folder);
        self.click(selector);
        let name = format!("saved/{name}");
        wait_until(|| self.sandbox.path(&name).metadata().is_ok_and(|file| file.len() > 0));
        self.sandbox.read_text(&name)
    }

    /// The page as a PDF, on A4.
    pub fn print(&mut self) -> Vec<u8> {
        let pdf = self.call("Page.printToPDF", json!({"paperWidth": 8.27, "paperHeight": 11.69}));
        Tool::find("base64").pipe(&["-d"], pdf["data"].as_str().unwrap().as_bytes())
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Chromium ends when its pipe closes, which waiting does first.
        drop(self.child.wait());
    }
}
