"""A screen of our own under Xvfb, with a keyboard and a mouse."""

import os
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor


def available():
    return all(map(shutil.which, ("Xvfb", "xdotool")))


def until(condition, seconds=90, seen=str):
    """What the condition gives, once it gives something."""
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, f"waited in vain {seen()}"
        time.sleep(0.1)
    return found


class Screen:
    def __init__(self):
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"]
        self._server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = f":{self._server.stdout.readline().strip()}"
        self._seen = set()

    def do(self, *words):
        environment = os.environ | {"DISPLAY": self.display}
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False).stdout

    def windows(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split()

    def _titles(self):
        return [self.do("getwindowname", window).strip() for window in self.windows(".")]

    def focus(self, title):
        """Waits for the window with such a title, and gives it the keyboard."""
        window = until(lambda: self.windows(title))[-1]
        self.do("windowraise", window, "windowfocus", "--sync", window)
        time.sleep(0.5)
        return window

    def dialog(self, title):
        """As `focus`, for one that has not been seen before."""
        self._seen.add(until(lambda: set(self.windows(title)) - self._seen, seen=self._titles).pop())
        return self.focus(title)

    def resize_as_it_opens(self, title, after):
        """From another thread, over and over, since opening does not return until it has calculated."""
        known = set(self.windows(title))

        def resize():
            window = until(lambda: set(self.windows(title)) - known).pop()
            time.sleep(after)
            for step in range(12):
                self.do("windowsize", window, 1500 - 60 * (step % 3), 950 - 40 * (step % 2))
                time.sleep(0.25)

        self._resizing = ThreadPoolExecutor(1).submit(resize)

    def wait_for_resizing(self):
        self._resizing.result()

    def choose_from_menu(self, entry):
        """Of the xlcovid menu, the third from the end of the bar."""
        self.do("key", "--delay", 300, "F10", "Left", "Left", "Left", "Down", *["Down"] * entry, "Return")

    def enter(self, text):
        self.do("type", "--delay", 30, text)
        self.do("key", "Return")

    def click(self, x, y):
        self.do("mousemove", x, y, "sleep", 0.3, "click", 1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._server.terminate()
        self._server.communicate()
