"""Headless Chromium, for the report."""

import json
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--lang=en-GB"),
    "--disable-dev-shm-usage",
]


def start_chromium():
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        stop = pytest.fail if os.environ.get("SHANEL_REQUIRE_BROWSER") else pytest.skip
        stop("needs chromium and chromedriver on the PATH (Debian: chromium, chromium-driver)")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, width=1280):
        size = {"width": width, "height": 1000, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get(path.as_uri())
        WebDriverWait(self.driver, 60, 0.02).until(lambda _: self.all("main, #plain:not([hidden])"))
        self.settle()
        return self

    def settle(self):
        self.driver.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")

    def value(self, expression):
        """Typed arrays come as lists."""
        lists = "(_, one) => ArrayBuffer.isView(one) ? [...one] : one ?? null"
        return json.loads(
            self.driver.execute_script(f"return JSON.stringify({expression}, {lists})")
        )

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        """In the middle of the window, clear of what sticks to its top."""
        found = self.driver.find_element(By.CSS_SELECTOR, selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", found)
        return found

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r}).textContent").replace("\xa0", " ")

    def rows(self, selector):
        cells = "(row) => [...row.cells].map((one) => one.innerText.replaceAll('\\xa0', ' '))"
        return self.value(f"[...document.querySelectorAll('{selector} tbody tr')].map({cells})")

    def choose(self, **choices):
        for key, value in choices.items():
            Select(self.one(f"#choose-{key}")).select_by_value(str(value))
        self.settle()

    def require_quiet(self):
        """No message in the console, and no request but for the file itself."""
        assert self.driver.get_log("browser") == []
        events = [
            json.loads(one["message"])["message"] for one in self.driver.get_log("performance")
        ]
        asked = {
            one["params"]["request"]["url"]
            for one in events
            if one["method"] == "Network.requestWillBeSent"
            and one["params"]["documentURL"].startswith("file:")
        }
        assert {url for url in asked if not url.startswith("data:")} == {self.driver.current_url}
