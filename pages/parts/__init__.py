"""What the page scripts are made of: shared pieces here, and a folder for each page's own."""

import threading

# Every page comes through here first. It waits for `launcher.preload`, since two threads that import the same
# libraries at once can each find them half loaded.
for _thread in threading.enumerate():
    if _thread.name == "zc-preload":
        _thread.join()
