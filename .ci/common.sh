# What the checks that start servers share. They run from the root, after "mvn package".
# shellcheck shell=bash

version=$(sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
work=$(mktemp -d)
servers=()
export QUORATE_CACHE_DIR=''

clean_up() {
  for pid in "${servers[@]}"; do kill "$pid" 2>/dev/null || true; done
  wait
  chmod -R u+w "$work"
  rm -rf "$work"
}
trap clean_up EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

fail_with_logs() {
  tail -n 20 "$work"/server-*.log >&2
  fail "$@"
}

# expect TEXT COMMAND...: the command must succeed, and print exactly the text, errors included.
expect() {
  local text=$1 output
  shift
  output=$("$@" 2>&1) || fail "$* ended with $?: $output"
  diff <(echo "$text") <(echo "$output") || fail "$*"
  echo "ok: ${*//$work/}" | cut -c 1-160
}

# await COMMAND...: the command must succeed within two minutes.
await() {
  local deadline=$((SECONDS + 120))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail_with_logs "waited in vain for $*"
    sleep 0.2
  done
}

# serve COMMAND...: runs it until the script ends.
serve() {
  "$@" >"$work/server-${#servers[@]}.log" 2>&1 &
  servers+=($!)
}

# Writes tls.crt and tls.key, for a node on loopback that is its own authority.
make_certificate() {
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=n1 \
    -addext subjectAltName=IP:127.0.0.1 -keyout "$work/tls.key" -out "$work/tls.crt" 2>/dev/null
}
