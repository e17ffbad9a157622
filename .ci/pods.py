"""Runs a StatefulSet's pods as Docker containers, with what the manifests give them.

It stands in for the kubelet and the cluster's DNS. It schedules nothing and evicts nothing.
"""

import base64
import os
import re
import subprocess
import time
import urllib.request
from pathlib import Path

NETWORK = "quorate-deploy-test"
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def run(*command, status=0, stdin=None):
    done = subprocess.run(command, input=stdin, text=True, capture_output=True, timeout=150)
    assert status in (None, done.returncode), f"{command}: {done.returncode}\n{done.stdout}{done.stderr}"
    return (done.stdout if done.returncode == 0 else done.stdout + done.stderr).strip()


def until(what, condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end, f"waited in vain until {what}"
        time.sleep(0.3)
    print("ok:", what, flush=True)


def selects(selector, labels):
    return bool(selector) and selector.items() <= labels.items()


class Pods:
    def __init__(self, objects, folder):
        self.objects = objects
        self.folder = Path(folder)
        (self.set,) = self.all("StatefulSet")
        self.namespace = self.set["metadata"]["namespace"]
        self.labels = self.set["spec"]["template"]["metadata"]["labels"]
        self.spec = self.set["spec"]["template"]["spec"]
        (self.container,) = self.spec["containers"]
        self.ports = {port["name"]: port["containerPort"] for port in self.container["ports"]}
        run("docker", "network", "create", NETWORK)

    def all(self, kind):
        return [found for found in self.objects if found["kind"] == kind]

    def named(self, kind, name):
        (found,) = [each for each in self.all(kind) if each["metadata"]["name"] == name]
        return found

    def name(self, ordinal):
        return f"{self.set['metadata']['name']}-{ordinal}"

    def start_all(self):
        for ordinal in range(self.set["spec"]["replicas"]):
            self.start(ordinal)
            if self.set["spec"].get("podManagementPolicy") != "Parallel":
                self.await_ready(ordinal)

    def start(self, ordinal):
        pod, own = self.spec["securityContext"], self.container["securityContext"]
        environment = self.environment(ordinal)
        command = [expand(word, environment) for word in self.container["command"]]
        flags = [
            f"--name={self.name(ordinal)}",
            f"--network={NETWORK}",
            f"--user={pod['runAsUser']}:{pod['runAsGroup']}",
            f"--group-add={pod['fsGroup']}",
            f"--read-only={own['readOnlyRootFilesystem']}",
            f"--security-opt=no-new-privileges:{not own['allowPrivilegeEscalation']}",
            f"--memory={self.container['resources']['limits']['memory'].removesuffix('i')}",
            f"--entrypoint={command[0]}",
            "--no-healthcheck",
        ]
        flags += [f"--cap-drop={name}" for name in own["capabilities"]["drop"]]
        flags += [f"--env={name}={value}" for name, value in environment.items()]
        flags += [f"--network-alias={name}" for name in self.dns_names(ordinal)]
        flags += [f"--publish=127.0.0.1::{port}" for port in self.ports.values()]
        for mount in self.container["volumeMounts"]:
            mode = "ro" if mount.get("readOnly") else "rw"
            flags.append(f"--volume={self.volume(ordinal, mount['name'])}:{mount['mountPath']}:{mode}")
        run("docker", "run", "--detach", *flags, self.container["image"], *command[1:])

    def delete(self, ordinal):
        """Returns the node's exit status."""
        name = self.name(ordinal)
        run("docker", "stop", "-t", str(self.spec["terminationGracePeriodSeconds"]), name)
        status = int(run("docker", "wait", name))
        run("docker", "rm", name)
        return status

    def passes(self, ordinal, probe):
        get = self.container[probe]["httpGet"]
        address = run("docker", "port", self.name(ordinal), str(self.ports[get["port"]]))
        try:
            with HTTP.open(f"http://{address}{get['path']}", timeout=5):
                return True
        except OSError:
            return False

    def curl(self, ordinal, service, path):
        """Reaches the pod's HTTP API through a service's port and under its name, as the operator."""
        (port,) = [each for each in self.named("Service", service)["spec"]["ports"] if each["name"] == "api"]
        address = run("docker", "port", self.name(ordinal), str(self.ports[port["targetPort"]]))
        token = base64.b64decode(self.named("Secret", "quorate-tokens")["data"]["operator.token"]).decode().strip()
        return run(
            *("curl", "-sS", "--noproxy", "*", "--connect-to", f"::{address}", "-H", "Connect-Timeout-Ms: 60000"),
            *("--cacert", self.folder / f"tls-{self.name(ordinal)}" / "ca.crt", "-H", f"Authorization: Bearer {token}"),
            f"https://{service}.{self.namespace}.svc:{port['port']}{path}",
        )

    def await_ready(self, ordinal):
        until(f"{self.name(ordinal)} is ready", lambda: self.passes(ordinal, "readinessProbe"))

    def exec(self, ordinal, *command, status=0):
        return run("docker", "exec", self.name(ordinal), *command, status=status)

    def environment(self, ordinal):
        fields = {"metadata.name": self.name(ordinal), "metadata.namespace": self.namespace}
        variables = {}
        for entry in self.container["env"]:
            if "value" in entry:
                variables[entry["name"]] = expand(entry["value"], variables)
            else:
                variables[entry["name"]] = fields[entry["valueFrom"]["fieldRef"]["fieldPath"]]
        return variables

    def dns_names(self, ordinal):
        """A pod that is not ready has a name only if its service says so."""
        for service in self.all("Service"):
            spec, name = service["spec"], service["metadata"]["name"]
            if not selects(spec["selector"], self.labels):
                continue
            if spec.get("clusterIP") != "None":
                yield f"{name}.{self.namespace}.svc"
            elif name == self.set["spec"]["serviceName"] and spec.get("publishNotReadyAddresses"):
                yield f"{self.name(ordinal)}.{name}.{self.namespace}.svc"

    def volume(self, ordinal, name):
        """Owned by root and the pod's fsGroup, as the kubelet leaves it."""
        group = self.spec["securityContext"]["fsGroup"]
        claims = {claim["metadata"]["name"]: {} for claim in self.set["spec"]["volumeClaimTemplates"]}
        volume = (claims | {each["name"]: each for each in self.spec["volumes"]})[name]
        path = self.folder / f"{name}-{self.name(ordinal)}"
        path.mkdir(exist_ok=True)
        os.chown(path, 0, group)
        path.chmod(0o2775)
        if secret := volume.get("secret"):
            for key, value in self.named("Secret", secret["secretName"])["data"].items():
                (path / key).write_bytes(base64.b64decode(value))
                (path / key).chmod(secret["defaultMode"])
        return path


def expand(text, variables):
    return re.sub(r"\$\((\w+)\)", lambda found: variables.get(found[1], found[0]), text)
