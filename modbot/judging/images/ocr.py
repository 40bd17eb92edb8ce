"""OCR and QR code reading for a decoded image, on one thread."""

from functools import cache
from pathlib import Path
from typing import Any

import cv2
import onnxruntime
import rapidocr
import zxingcpp
from PIL import Image

_MODELS = Path(rapidocr.__file__).parent / "models"
_LEAST_CONFIDENCE = 0.8
_MOST_CHARACTERS = 4000
_MOST_CODES = 4
_SHORTEST_SIDE = 320


def writing_in(image: Image.Image) -> str:
    # The library scales a thin strip up until it is thick enough, to any length.
    page = Image.new("RGB", (max(image.width, _SHORTEST_SIDE), max(image.height, _SHORTEST_SIDE)))
    page.paste(image)
    return "\n".join(_engine()(page).txts or ())[:_MOST_CHARACTERS]


def codes_in(image: Image.Image) -> tuple[str, ...]:
    found = zxingcpp.read_barcodes(image, formats=zxingcpp.BarcodeFormat.QRCode)
    return tuple(code.text[:_MOST_CHARACTERS] for code in found[:_MOST_CODES])


@cache
def _engine() -> Any:
    cv2.setNumThreads(1)
    onnxruntime.disable_telemetry_events()
    return rapidocr.RapidOCR(
        params={
            # Without a path, the library downloads a model that it misses.
            "Det.model_path": str(_MODELS / "PP-OCRv6_det_small.onnx"),
            "Rec.model_path": str(_MODELS / "PP-OCRv6_rec_small.onnx"),
            "Det.limit_side_len": _SHORTEST_SIDE,
            "Global.use_cls": False,
            "Global.text_score": _LEAST_CONFIDENCE,
            "Global.log_level": "critical",
            "EngineConfig.onnxruntime.intra_op_num_threads": 1,
            "EngineConfig.onnxruntime.inter_op_num_threads": 1,
        }
    )
