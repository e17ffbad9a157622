"""Starts clusters from the Kubernetes manifests and from the systemd unit. See check-deploy."""

import json
import shutil
import tempfile
import unittest
from pathlib import Path

import yaml
from pods import NETWORK, Pods, run, selects, until

PATIENT = "--timeout=60s"
OVERLAY = "deploy/kubernetes/make-overlay"


def lost(written, kept, path=""):
    """The fields that did not survive."""
    if isinstance(written, dict):
        return [p for key in written for p in lost(written[key], (kept or {}).get(key), f"{path}.{key}")]
    if isinstance(written, list):
        return [p for i, each in enumerate(written) for p in lost(each, kept and kept[i], f"{path}[{i}]")]
    return [] if written == kept else [path]


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.addCleanup(self.remove_containers)

    def remove_containers(self):
        for name in run("docker", "ps", "--all", f"--filter=network={NETWORK}", "--format={{.Names}}").split():
            print(name, run("sh", "-c", 'docker logs --tail 8 "$0" 2>&1', name), sep="\n")
            run("docker", "rm", "--force", "--volumes", name)
        run("docker", "network", "rm", NETWORK, status=None)


class Kubernetes(Case):
    def render(self, image="quorate"):
        overlay = Path(tempfile.mkdtemp(dir=self.folder)) / "my overlay"
        run(OVERLAY, overlay, "shop", image)
        return list(yaml.safe_load_all(run("kubectl", "kustomize", overlay)))

    def test_kubernetes_knows_every_field(self):
        # These commands decode into Kubernetes' own types, which drop a field that they lack.
        through = {"StatefulSet": ["serviceaccount", "any"], "Service": ["selector", "app.kubernetes.io/name=quorate"]}
        objects = [each for each in self.render() if each["kind"] in through]
        self.assertEqual(3, len(objects))
        for each in objects:
            command = ["kubectl", "set", *through[each["kind"]], "--local", "-f-", "-ojson"]
            self.assertEqual([], lost(each, json.loads(run(*command, stdin=json.dumps(each)))))

    def test_no_one_machine_or_eviction_takes_a_majority(self):
        pods = Pods(self.render(), self.folder)
        (budget,) = pods.all("PodDisruptionBudget")
        self.assertEqual(1, budget["spec"]["maxUnavailable"])
        (apart,) = pods.spec["affinity"]["podAntiAffinity"]["requiredDuringSchedulingIgnoredDuringExecution"]
        self.assertEqual("kubernetes.io/hostname", apart["topologyKey"])
        for selector in budget["spec"]["selector"], apart["labelSelector"], pods.set["spec"]["selector"]:
            self.assertTrue(selects(selector["matchLabels"], pods.labels), selector)
        self.assertIs(False, pods.spec["enableServiceLinks"])

    def test_the_overlay_names_the_image(self):
        for image in "quorate:1.10", "example.com:5000/a/quorate:1", "example.com/quorate@sha256:" + "0" * 64:
            (found,) = [each for each in self.render(image) if each["kind"] == "StatefulSet"]
            self.assertEqual(image, found["spec"]["template"]["spec"]["containers"][0]["image"])

    def test_an_overlay_is_not_made_from_bad_input_or_over_secrets(self):
        self.assertIn("exists already", run(OVERLAY, self.folder, "shop", "quorate", status=2))
        self.assertIn("namespace", run(OVERLAY, self.folder / "new", "a,b", "quorate", status=2))
        self.assertIn("image", run(OVERLAY, self.folder / "new", "shop", 'a"b', status=2))
        self.assertEqual([], list(self.folder.iterdir()))

    def test_pods_form_heal_and_scale(self):
        pods = Pods(self.render(), self.folder)
        pods.start_all()
        for ordinal in range(3):
            pods.await_ready(ordinal)
        pods.exec(0, "quorate", "put", "colour", "blue", "--endpoints=quorate.shop.svc:7401", PATIENT)
        self.assertEqual("blue", pods.curl(2, "quorate", "/v1/kv/colour"))
        self.assertIn("token", pods.exec(0, "env", "-u", "QUORATE_TOKEN_FILE", "quorate", "get", "colour", PATIENT, status=2))
        self.assertIn("TLS", pods.exec(0, "env", "-u", "QUORATE_TLS_CA", "quorate", "get", "colour", "--insecure", PATIENT, status=2))

        self.assertEqual(0, pods.delete(1))
        shutil.rmtree(pods.volume(1, "data"))
        pods.start(1)
        pods.await_ready(1)

        for ordinal in 3, 4:
            pods.start(ordinal)
        for ordinal in 3, 4:
            until(f"pod {ordinal} has started", lambda: pods.passes(ordinal, "startupProbe"))
            self.assertTrue(pods.passes(ordinal, "livenessProbe"))
            self.assertFalse(pods.passes(ordinal, "readinessProbe"))
        added = [f"quorate-{n}=quorate-{n}.quorate-nodes.shop.svc:7401" for n in (3, 4)]
        pods.exec(0, "quorate", "member", "add", *added, PATIENT)
        for ordinal in 3, 4:
            pods.await_ready(ordinal)

        # The majority that is left began empty. The pods then return with their volumes.
        for ordinal in 0, 2:
            self.assertEqual(0, pods.delete(ordinal))
        self.assertEqual("blue", pods.exec(4, "quorate", "get", "colour", PATIENT))
        for ordinal in 0, 2:
            pods.start(ordinal)
        for ordinal in 0, 2:
            pods.await_ready(ordinal)

        pods.exec(0, "quorate", "member", "remove", "quorate-3", "quorate-4", PATIENT)
        for ordinal in 4, 3:
            pods.delete(ordinal)
        until("three of three serve", lambda: "3 of 3 serving" in pods.exec(1, "quorate", "status", status=None))
        self.assertEqual("blue", pods.exec(2, "quorate", "get", "colour", PATIENT))


class Systemd(Case):
    UNIT = Path("deploy/systemd/quorate.service")

    def test_systemd_accepts_the_unit(self):
        # It wants the command to exist, and only warns of a key that it does not know.
        unit = self.folder / self.UNIT.name
        unit.write_text(self.UNIT.read_text().replace("=/opt/quorate/bin/", f"={Path.cwd()}/bin/"))
        self.assertEqual("", run("sh", "-c", 'systemd-analyze verify --man=no "$0" 2>&1', unit))

    def test_its_command_and_variables_start_a_cluster(self):
        unit = dict(line.split("=", 1) for line in self.UNIT.read_text().splitlines() if "=" in line)
        hosts = {f"n{n}": f"db{n}.example.com" for n in (1, 2, 3)}
        self.make_secrets(hosts.values())
        run("docker", "network", "create", NETWORK)
        command = unit["ExecStart"].split()
        for node, host in hosts.items():
            run(
                *("docker", "run", "--detach", f"--name={node}", f"--network={NETWORK}", f"--network-alias={host}"),
                *("--read-only", "--tmpfs=/tmp:exec", "--cap-drop=ALL", f"--volume={self.folder}:/etc/quorate:ro"),
                *("--env-file=deploy/systemd/node.env", f"--env={unit['Environment']}", f"--env=QUORATE_ID={node}"),
                *(f"--user={unit['User']}", f"--entrypoint={command[0]}", "quorate", *command[1:]),
            )
        client = ["docker", "exec", f"--env=QUORATE_TOKEN={'7' * 32}", "n1", "quorate"]
        self.assertEqual("5", run(*client, "add", "hits", "5", "--endpoints=db2.example.com:7401", PATIENT))

    def make_secrets(self, hosts):
        names = ",".join(f"DNS:{host}" for host in hosts)
        run(
            *"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=node".split(),
            *("-addext", f"subjectAltName={names}", "-keyout", self.folder / "node.key", "-out", self.folder / "node.crt"),
        )
        shutil.copy(self.folder / "node.crt", self.folder / "ca.crt")
        (self.folder / "tokens").write_text(f"{'7' * 32} node\n")
        run("chown", "-R", "10001", self.folder)


if __name__ == "__main__":
    unittest.main(verbosity=2)
