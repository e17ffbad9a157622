# shellcheck shell=bash
# What check-docker and check-deploy share. No image can be pulled in CI, so they make their own.

tools=$PWD/target/ci
export BASE_IMAGE=quorate-ci-base

need() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  timeout 120 apt-get update -qq
  DEBIAN_FRONTEND=noninteractive timeout 300 apt-get install -y -qq --no-install-recommends "$@"
}

# A JRE, and the least of Debian that the Dockerfile asks for.
make_base() {
  local root=$tools/root dir
  local packages=(bash dash coreutils findutils grep sed libc6 libc-bin libstdc++6 libgcc-s1 zlib1g
    libtinfo6 libselinux1 libpcre2-8-0 libacl1 libattr1 libgmp10)
  [[ -f $tools/base.tar ]] && return
  need "${packages[@]}"
  rm -rf "$root"
  mkdir -p "$root"/{etc,opt,var/lib}
  mkdir -m 1777 "$root/tmp"
  for dir in bin sbin lib lib64; do
    mkdir -p "$root/usr/$dir"
    ln -s "usr/$dir" "$root/$dir"
  done
  dpkg -L "${packages[@]}" | grep -E '^(/usr)?/(s?bin|lib|lib64)/' | grep -v /gconv/ |
    while read -r file; do [[ ! -f $file ]] || echo "${file#/}"; done |
    tar -C / -cf - -T - | tar -C "$root" -xf - --keep-directory-symlink
  echo 'root:x:0:0::/:/bin/sh' >"$root/etc/passwd"
  echo 'root:x:0:' >"$root/etc/group"
  # These JVMs live too briefly for the optimising compiler to pay.
  timeout 180 jlink --output "$root/opt/java" --no-header-files --no-man-pages --add-options=-XX:TieredStopAtLevel=1 \
    --add-modules java.se,jdk.unsupported,jdk.crypto.ec,jdk.management,jdk.zipfs
  timeout 60 "$root/opt/java/bin/java" -Xshare:dump >/dev/null
  tar -C "$root" -cf "$tools/base.part" .
  mv "$tools/base.part" "$tools/base.tar"
  rm -rf "$root"
}

import_base() {
  timeout 120 docker import -c 'ENV PATH=/opt/java/bin:/usr/bin' "$tools/base.tar" $BASE_IMAGE
}

# with_engine SECONDS COMMAND...: runs the command beside a new, empty engine, cut off from all else.
with_engine() {
  local state status=0
  need docker.io iproute2 iptables
  make_base
  state=$(mktemp -d)
  DOCKER_STATE=$state "${SHARED:-../shared}/with-docker" timeout -k 30 "$@" || status=$?
  rm -rf "$state"
  return $status
}

# expect TEXT COMMAND...: the command must succeed, and print exactly the text.
expect() {
  local output
  output=$("${@:2}") && diff <(echo "$1") <(echo "$output") && echo "ok: ${*:2}" && return
  echo "FAILED: ${*:2}: $output" >&2
  return 1
}

# refuses STATUS TEXT COMMAND...: the command must end with the status, and mention the text.
refuses() {
  local output status=0
  output=$("${@:3}" 2>&1) || status=$?
  [[ $status == "$1" && $output == *"$2"* ]] && echo "ok: ${*:3}" && return
  echo "FAILED: ${*:3}: expected $1 and '$2', got $status and: $output" >&2
  return 1
}

says() { refuses 0 "$@"; }

eventually() {
  local end=$((SECONDS + 90))
  while ((SECONDS < end)); do
    "$@" 2>/dev/null && return
    sleep 0.5
  done
  "$@"
}
