"""A stand-in for CCB Cloud's content security, which signs and wraps its calls as Tencent does."""

import base64

from tests.standins.service import require
from tests.standins.tencent import TencentStandIn


class CcbStandIn(TencentStandIn):
    version = "2019-03-05"
    image_version = "2022-03-05"
    regions = "wh"
    actions = ("BspTextRecognition", "BspImageRecognition")
    largest_form = 10 * 2**20

    def __init__(self, *, encoded=False, rate_limit=500, **options):
        super().__init__(rate_limit=rate_limit, image_rate_limit=rate_limit, **options)
        self.encoded = encoded

    def flag(self, word, kind, score=None, category=""):
        """Give this `Type` to any text or image whose bytes hold the word."""
        self._flags.append((word, (kind, score, category)))

    def _version_of(self, action):
        return self.image_version if action == "BspImageRecognition" else self.version

    def _take_content(self, call):
        require(call.signed_with != "TC3", "AuthFailure.InvalidAuthorization")
        if call.common["Action"] == "BspImageRecognition":
            require(call.params.keys() <= {"FileContent", "FileName"}, "UnknownParameter")
            call.image = base64.b64decode(call.params.get("FileContent", ""), validate=True)
            require(0 < len(call.image) <= 2**20, "InvalidParameterValue.ImageContent")
            return
        require(call.params.keys() == {"MessageContent"}, "InvalidParameter.MessageContent")
        sent = call.params["MessageContent"]
        call.text = base64.b64decode(sent, validate=True).decode() if self.encoded else sent
        require(0 < len(call.text.encode()) < 15_000, "InvalidParameterValue.MessageContent")

    def _judge(self, call):
        found = self._found_in(call)
        kind, score, _ = found[0][1] if found else (100, None, "")
        data = {"StatusCode": 0, "Type": kind}
        if call.image:
            data["Data"] = [
                {
                    "Category": "TerroristDetect",
                    "HitFlag": 0,
                    "Score": 3,
                    "Label": None,
                    "Level": "",
                },
                *(
                    {"Category": category, "HitFlag": 1, "Score": points, "BeatTips": f"{word};"}
                    for word, (_, points, category) in found
                ),
            ]
        else:
            data["BeatTips"] = [{"Keyword": word, "EvilType": hit[0]} for word, hit in found]
            data |= {} if score is None else {"Score": score}
        return {"Data": data}
