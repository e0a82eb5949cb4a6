// An HMI and historian on node-opcua's client, for the tests of the whole service. Each command names its connection.
const { serve } = require("./commands");
const { setTimeout: sleep } = require("node:timers/promises");
const ua = require("node-opcua");

const FIELDS = ["EventId", "EventType", "Time", "Message", "Severity", "Retain", "Quality", "Comment", "ConditionName", "ActiveState.Id", "ActiveState.TransitionTime",
  "AckedState.Id", "EnabledState.Id", "SuppressedOrShelved", "LimitState.CurrentState", "2:SynchronizationIndex", "2:LeadingSubstations", "2:Faults", "2:Regions"];
const screens = new Map();
let certificates;

/** A path below SyncIndex, or a NodeId in full. */
const idOf = (node) => (/^(ns|i)=/.test(node) ? node : `ns=3;s=${node}`);

function plain(value) {
  if (value instanceof Date) return value.getTime();
  if (Buffer.isBuffer(value)) return value.toString("hex");
  if (value instanceof ua.LocalizedText) return value.text ?? "";
  if (value instanceof ua.StatusCode) return value.name;
  return value instanceof ua.NodeId ? value.toString() : value;
}

const sampleOf = (data) => ({ time: data.sourceTimestamp?.getTime() ?? 0, status: data.statusCode.name, value: plain(data.value.value), received: Date.now() });
const eventOf = (fields) => Object.fromEntries(FIELDS.map((name, i) => [name.replace(/^\d:|\./g, ""), plain(fields[i].value)]));

class Screen {
  values = {};
  events = [];

  async connect({ url, folder }) {
    certificates ??= new ua.OPCUACertificateManager({ rootFolder: folder, automaticallyAcceptUnknownCertificate: true });
    certificates.referenceCounter++;
    this.client = ua.OPCUAClient.create({ endpointMustExist: false, connectionStrategy: { maxRetry: 0 }, clientCertificateManager: certificates });
    await this.client.connect(url);
    this.session = await this.client.createSession();
    this.subscription = await this.session.createSubscription2({ requestedPublishingInterval: 20, requestedLifetimeCount: 3000, publishingEnabled: true });
  }

  async close() {
    await this.client?.disconnect();
  }

  async watch({ nodes }) {
    for (const node of nodes) {
      const samples = (this.values[node] = []);
      const filter = new ua.DataChangeFilter({ trigger: ua.DataChangeTrigger.StatusValueTimestamp });
      await this.monitor({ nodeId: idOf(node), attributeId: ua.AttributeIds.Value }, filter, (data) => samples.push(sampleOf(data)));
      while (samples.length === 0) await sleep(5);
    }
  }

  async watchEvents({ node = "i=2253", unless }) {
    const filter = ua.constructEventFilter(FIELDS);
    if (unless) {
      const field = new ua.SimpleAttributeOperand({ typeDefinitionId: "i=2041", browsePath: [unless], attributeId: ua.AttributeIds.Value });
      const filterOperands = [field, new ua.LiteralOperand({ value: { dataType: "Boolean", value: false } })];
      filter.whereClause = new ua.ContentFilter({ elements: [{ filterOperator: ua.FilterOperator.Equals, filterOperands }] });
    }
    await this.monitor({ nodeId: idOf(node), attributeId: ua.AttributeIds.EventNotifier }, filter, (fields) => this.events.push(eventOf(fields)));
    const refresh = { objectId: "i=2782", methodId: "i=3875", inputArguments: [{ dataType: "UInt32", value: this.subscription.subscriptionId }] };
    const { statusCode } = await this.session.call(refresh);
    if (!statusCode.isGood()) throw new Error(statusCode.name);
  }

  monitor(target, filter, take) {
    const item = ua.ClientMonitoredItem.create(this.subscription, target, { samplingInterval: 0, queueSize: 5000, filter }, ua.TimestampsToReturn.Both);
    item.on("changed", take);
    return new Promise((resolve, reject) => item.on("initialized", resolve).on("err", reject));
  }

  seen({ node }) {
    return node ? this.values[node] : this.events;
  }

  async read({ node }) {
    return sampleOf(await this.session.read({ nodeId: idOf(node) }));
  }

  async write({ node, value, dataType = "Boolean" }) {
    return (await this.session.write({ nodeId: idOf(node), attributeId: ua.AttributeIds.Value, value: { value: { dataType, value } } })).name;
  }

  async call({ node, method, eventId, comment, milliseconds }) {
    const inputArguments = eventId ? [{ dataType: "ByteString", value: Buffer.from(eventId, "hex") }, { dataType: "LocalizedText", value: comment ?? "" }]
      : milliseconds ? [{ dataType: "Double", value: milliseconds }] : [];
    return (await this.session.call({ objectId: idOf(node), methodId: idOf(`${node}.${method}`), inputArguments })).statusCode.name;
  }

  async history({ node }) {
    const range = { startTime: new Date(0), endTime: new Date(Date.now() + 864e5) };
    const historyReadDetails = node ? new ua.ReadRawModifiedDetails({ ...range, isReadModified: false, returnBounds: false }) : new ua.ReadEventDetails({ ...range, filter: ua.constructEventFilter(FIELDS) });
    const all = [];
    for (let continuationPoint; ; ) {
      const request = new ua.HistoryReadRequest({ historyReadDetails, timestampsToReturn: ua.TimestampsToReturn.Source, nodesToRead: [{ nodeId: idOf(node ?? "i=2253"), continuationPoint }] });
      const [result] = (await this.session.historyRead(request)).results;
      if (result.statusCode.isBad()) throw new Error(result.statusCode.name);
      all.push(...(node ? result.historyData.dataValues.map(sampleOf) : result.historyData.events.map((event) => eventOf(event.eventFields))));
      if (!(continuationPoint = result.continuationPoint)?.length) return all;
    }
  }

  /** Every node below a root, with the status of each attribute. */
  async walk({ root }) {
    const nodes = [{ id: root, path: "" }];
    const known = new Set([root]);
    for (let done = 0; done < nodes.length; ) {
      const batch = nodes.slice(done, done + 100);
      done += batch.length;
      const values = await this.session.read(batch.flatMap((node) => Array.from({ length: 27 }, (_, i) => ({ nodeId: node.id, attributeId: i + 1 }))));
      const results = await this.session.browse(batch.map((node) => ({ nodeId: node.id, referenceTypeId: "HierarchicalReferences", includeSubtypes: true, resultMask: 63 })));
      for (const [k, node] of batch.entries()) {
        const attributes = values.slice(27 * k, 27 * (k + 1));
        const [, nodeClass, browseName, , description] = attributes.map((attribute) => attribute.value.value);
        Object.assign(node, {
          nodeClass: ua.NodeClass[nodeClass],
          name: browseName.name,
          description: description.text ?? "",
          dataType: attributes[13].value.value?.value ?? 0,
          valueType: attributes[12].value.dataType,
          writable: (attributes[16].value.value & ua.AccessLevelFlag.CurrentWrite) > 0,
          historizing: attributes[19].value.value ?? false,
          statuses: attributes.map((attribute) => attribute.statusCode.name),
          children: results[k].references.map((reference) => reference.browseName.name).sort(),
        });
        for (const { nodeId, browseName: { name } } of results[k].references) {
          if (!known.has(nodeId.toString())) nodes.push({ id: nodeId.toString(), path: node.path ? `${node.path}.${name}` : name });
          known.add(nodeId.toString());
        }
      }
    }
    return nodes;
  }

  /** The nodes of a node set, as node-opcua's own loader sees them. */
  async loadNodeSet({ file }) {
    const space = ua.AddressSpace.create();
    await ua.generateAddressSpace(space, [ua.nodesets.standard, file]);
    return [...space.getNamespace("urn:opcsyncindex:model").nodeIterator()].map((node) => ({
      id: `ns=2;s=${node.nodeId.value}`,
      nodeClass: ua.NodeClass[node.nodeClass],
      name: node.browseName.name,
      description: node.description.text ?? "",
      dataType: node.dataType?.value ?? 0,
      children: node.findReferencesExAsObject("HierarchicalReferences").map((child) => child.browseName.name).sort(),
    }));
  }

  /** Takes events from whichever server has a healthy ServiceLevel, and refreshes at each switch (Part 4, 6.6.2.4.5). */
  follow({ urls, folder }) {
    const servers = urls.map((url) => ({ url }));
    const levelOf = async (server) => {
      try {
        if (!server.screen) await (server.screen = new Screen()).connect({ url: server.url, folder });
        return (await server.screen.read({ node: "i=2267" })).value;
      } catch {
        server.screen.close().catch(() => {});
        server.screen = undefined;
        return 0;
      }
    };
    (async () => {
      for (; ; await sleep(100)) {
        const levels = await Promise.all(servers.map(levelOf));
        const [best, current] = [levels.indexOf(Math.max(...levels)), servers.findIndex((server) => server.screen && server.screen === this.active)];
        if (levels[best] === 0 || levels[current] >= Math.min(200, levels[best])) continue;
        if (this.active) this.active.events = [];
        [this.active, this.url] = [servers[best].screen, urls[best]];
        this.active.events = this.events;
        await this.active.subscription.terminate().then(async () => {
          this.active.subscription = await this.active.session.createSubscription2({ requestedPublishingInterval: 20, requestedLifetimeCount: 3000, publishingEnabled: true });
          await this.active.watchEvents({});
        }).catch(() => (this.active = undefined));
      }
    })();
  }

  followed() {
    return this.url;
  }
}

serve(new Proxy({}, {
  get: (_, command) => (request) => {
    if (!screens.has(request.screen)) screens.set(request.screen, new Screen());
    return screens.get(request.screen)[command](request);
  },
}));
