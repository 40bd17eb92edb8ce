"""The TextModeration API that `modbot serve` offers, in Tencent Cloud's wire format."""
