"""The gate's web page, and Tencent Tianyu behind it."""
