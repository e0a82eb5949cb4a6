"""asyncua as a SCADA server and as an HMI. It is spoken to in JSON lines, as commands.js describes."""

import asyncio
import json
import logging
import socket
import sys
import time
from datetime import datetime, timedelta, timezone
from pathlib import Path

from asyncua import Client, Server, ua
from asyncua.crypto import security_policies
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from asyncua.crypto.permission_rules import User, UserRole
from cryptography.x509.oid import ExtendedKeyUsageOID

POLICIES = {
    "Basic256Sha256": security_policies.SecurityPolicyBasic256Sha256,
    "Aes128_Sha256_RsaOaep": security_policies.SecurityPolicyAes128Sha256RsaOaep,
    "Aes256_Sha256_RsaPss": security_policies.SecurityPolicyAes256Sha256RsaPss,
}
TAGS_NAMESPACE = 3


def tag_id(path):
    return ua.NodeId(path, TAGS_NAMESPACE)


async def make_identity(folder, uri):
    key, certificate = Path(folder, "key.pem"), Path(folder, "certificate.der")
    uses = [ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH]
    await setup_self_signed_certificate(key, certificate, uri, socket.gethostname(), uses, {"organizationName": "Test"})
    return str(certificate), str(key)


class OneUser:
    def __init__(self, name, password):
        self.credentials = (name, password)

    def get_user(self, _server, username=None, password=None, certificate=None):
        return User(role=UserRole.User) if (username, password) == self.credentials else None


class Scada:
    URI = "urn:test:asyncua:scada"

    async def serve(self, port, folder, names, period, user, password):
        """Tag i has the value that the ramp of scada.js gives it, and keeps its history."""
        certificate, key = await make_identity(folder, self.URI)
        self.server = Server(user_manager=OneUser(user, password))
        await self.server.init()
        await self.server.set_application_uri(self.URI)
        self.server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
        self.server.set_security_policy([kind for kind in ua.SecurityPolicyType if "Basic128" not in kind.name])
        await self.server.load_certificate(certificate)
        await self.server.load_private_key(key)
        namespace = await self.server.register_namespace("urn:ems")
        objects = self.server.nodes.objects
        tags = [await objects.add_variable(ua.NodeId(name, namespace), name, 0.0) for name in names]
        await self.server.start()
        first = await self.step(tags, int(time.time() * 1000 // period), period)
        await self.server.historize_node_data_change(tags, period=None, count=100_000)
        self.ramp = asyncio.create_task(self.run_ramp(tags, first, period))
        return certificate

    async def run_ramp(self, tags, step, period):
        while True:
            await asyncio.sleep(step * period / 1000 - time.time())
            step = await self.step(tags, step, period)

    async def step(self, tags, step, period):
        stamp = datetime.fromtimestamp(0, timezone.utc) + timedelta(milliseconds=step * period)
        for index, tag in enumerate(tags):
            number = ua.Variant(step % 1_000_000 + index / 8, ua.VariantType.Double)
            value = ua.DataValue(number, SourceTimestamp=stamp, ServerTimestamp=datetime.now(timezone.utc))
            await self.server.write_attribute_value(tag.nodeid, value)
        return step + 1

    async def import_nodes(self, file):
        server = Server()
        await server.init()
        return len(await server.import_xml(file))


class Hmi:
    URI = "urn:test:asyncua:hmi"

    def __init__(self):
        self.client, self.values, self.events = None, [], []

    async def identify(self, folder):
        self.certificate, self.key = await make_identity(folder, self.URI)
        return self.certificate

    async def connect(self, url, policy, mode, user, password):
        """Returns the ServiceLevel."""
        if self.client:
            await self.client.disconnect()
        self.client = Client(url, timeout=60, watchdog_intervall=60)
        self.client.application_uri = self.URI
        self.client.set_user(user)
        self.client.set_password(password)
        await self.client.set_security(POLICIES[policy], self.certificate, self.key, mode=ua.MessageSecurityMode[mode])
        await self.client.connect()
        return await self.client.get_node(ua.ObjectIds.Server_ServiceLevel).read_value()

    async def watch(self, node):
        subscription = await self.client.create_subscription(50, self)
        await subscription.subscribe_data_change(self.client.get_node(tag_id(node)), queuesize=1000, sampling_interval=0)
        await subscription.subscribe_alarms_and_conditions(ua.ObjectIds.Server, ua.ObjectIds.AlarmConditionType)

    def datachange_notification(self, _node, value, data):
        if data.monitored_item.Value.StatusCode.is_good():
            self.values.append([data.monitored_item.Value.SourceTimestamp.isoformat(), value])

    def event_notification(self, event):
        self.events.append(event)

    async def seen(self):
        return self.values

    async def alarm(self, name):
        """The state in its latest event."""
        event = self.latest(name)
        return event and {"active": getattr(event, "ActiveState/Id"), "acked": getattr(event, "AckedState/Id")}

    async def acknowledge(self, owner, name):
        condition = self.client.get_node(tag_id(f"{owner}.{name}"))
        event_id = ua.Variant(self.latest(name).EventId, ua.VariantType.ByteString)
        method = ua.NodeId(ua.ObjectIds.AcknowledgeableConditionType_Acknowledge)
        await condition.call_method(method, event_id, ua.LocalizedText("seen"))

    async def history(self, node):
        """By the server's stamps, which asyncua asks for beside the source's."""
        values = await self.client.get_node(tag_id(node)).read_raw_history(*self.this_hour(), return_bounds=False)
        return [[one.ServerTimestamp.isoformat(), one.Value.Value] for one in values if one.StatusCode.is_good()]

    async def stored_messages(self, node):
        events = await self.client.get_node(tag_id(node)).read_event_history(*self.this_hour())
        return [event.Message.Text for event in events]

    def latest(self, name):
        return next((event for event in reversed(self.events) if event.ConditionName == name), None)

    @staticmethod
    def this_hour():
        now = datetime.now(timezone.utc)
        return now - timedelta(hours=1), now + timedelta(minutes=1)


async def main():
    logging.basicConfig(level=logging.ERROR)
    roles = (Scada(), Hmi())
    while line := await asyncio.to_thread(sys.stdin.readline):
        order = json.loads(line)
        command = next(getattr(role, order["command"]) for role in roles if hasattr(role, order["command"]))
        try:
            answer = {"result": await command(**order["request"])}
        except Exception as error:
            answer = {"error": repr(error)}
        print(json.dumps({"id": order["id"], **answer}, separators=(",", ":")), flush=True)


asyncio.run(main())
