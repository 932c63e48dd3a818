# Copy to secrets.yaml and fill in. Make a key with: openssl rand -base64 32
wifi_ssid: my-network
wifi_password: my-password
api_key: Y2hhbmdlLW1lLWNoYW5nZS1tZS1jaGFuZ2UtbWUtISE=
