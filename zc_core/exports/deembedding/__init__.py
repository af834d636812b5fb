"""The whole launch, which follows once Zc is known, and a device with its launches taken off."""

from zc_core.exports.deembedding.board import board_of
from zc_core.exports.deembedding.device import PLANES, Device, deembed
from zc_core.exports.deembedding.launch import Launch, find_launch

__all__ = ["PLANES", "Device", "Launch", "board_of", "deembed", "find_launch"]
