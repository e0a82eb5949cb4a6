// Stand-in SCADA servers, on node-opcua. One process runs any number; each command names its server by port.
const { serve } = require("./commands");
const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
require("./pkcs1");
const ua = require("node-opcua");

const plants = new Map();
const METERS = path.join(__dirname, "meters.NodeSet2.xml");

const measuredType = (space) => space.findDataType("MeasuredValue", space.getNamespaceIndex("urn:ems:types"));
const doubles = (values) => ({ dataType: "Double", arrayType: ua.VariantArrayType.Array, value: Float64Array.from(values) });

/** Values that hold a number without being one: the node's attributes, and the Variant for a number. */
const SHAPES = {
  Measured: {
    attributes: (space) => ({ dataType: measuredType(space) }),
    variant: (number, space) => ({
      dataType: "ExtensionObject",
      value: space.constructExtensionObject(measuredType(space), {
        d: "Total power", q: 0, t: new Date(), phases: [{ i: 7 }, { i: 8, f: 0.5 }], limit: { level: 90 }, mag: { f: number },
      }),
    }),
  },
  Triple: { attributes: () => ({ dataType: "Double", valueRank: 1 }), variant: (number) => doubles([-1, number, -3]) },
  Waveform: { attributes: () => ({ dataType: "Double", valueRank: 1 }), variant: (number) => doubles(Array(150_000).fill(number)) },
  CommaText: { attributes: () => ({ dataType: "String" }), variant: (number) => ({ dataType: "String", value: ` ${number}`.replace(".", ",") }) },
};

class Plant {
  tags = new Map();
  services = new Set();
  serviceLevel = 255;

  /**
   * Keys and trust lists are kept in `folder`, so a restarted server is the same application.
   * Each tag is { name, unit?, type?, value?, status?, history?, folder?, instrumentRange? }, with NodeId s=<name> in `namespace`.
   * Its type may also be one of SHAPES. The server dials the address `dials`, and hides a subscription's limit of `hiddenItemLimit`.
   */
  async start({ port, folder, keySize = 2048, trustAll = true, anonymous = true, users = {}, modes, policies, limits, frugal = false, namespace = "urn:ems", namespacesBefore = [], tags = [], serviceLevel = 255, dials, hiddenItemLimit, grant }) {
    const manager = (name, trusting) => new ua.OPCUACertificateManager({ rootFolder: path.join(folder, name), keySize, automaticallyAcceptUnknownCertificate: trusting });
    this.server = new ua.OPCUAServer({
      port,
      host: "127.0.0.1",
      hostname: "127.0.0.1",
      serverInfo: { applicationUri: "urn:test:scada", applicationName: "Test SCADA" },
      serverCertificateManager: manager("pki", trustAll),
      userCertificateManager: manager("users", false),
      allowAnonymous: anonymous,
      userManager: { isValidUser: (name, password) => Object.hasOwn(users, name) && users[name] === password },
      securityModes: modes?.map((mode) => ua.MessageSecurityMode[mode]),
      securityPolicies: policies?.map((policy) => ua.SecurityPolicy[policy]),
      maxConnectionsPerEndpoint: 100,
      nodeset_filename: [ua.nodesets.standard, ...(tags.some((tag) => tag.type === "Measured") ? [METERS] : [])],
      reverseConnect: dials && { connections: [{ endpointUrl: dials }], reconnectDelay: 100, maxReconnectDelay: 200 },
      serverCapabilities: { maxSessions: 100, minSupportedSampleRate: 0, maxMonitoredItemsPerSubscription: hiddenItemLimit, ...limits },
    });
    await this.server.initialize();
    this.space = this.server.engine.addressSpace;
    namespacesBefore.forEach((uri) => this.space.registerNamespace(uri));
    this.namespace = this.space.registerNamespace(namespace);
    this.serviceLevel = serviceLevel;
    this.space.findNode("i=2267").bindVariable({ get: () => new ua.Variant({ dataType: "Byte", value: this.serviceLevel }) }, true);
    if (hiddenItemLimit) this.space.findNode("i=24104").bindVariable({ get: () => new ua.Variant({ dataType: "UInt32", value: 0 }) }, true);
    tags.forEach((tag) => this.addTag(tag));
    this.server.on("request", (request) => this.services.add(request.schema.name));
    if (frugal) this.server.on("create_session", makeFrugal);
    if (grant) this.server.on("create_session", (session) => grantOnly(session, grant));
    this.server.on("newChannel", (channel) => this.editResponses(channel));
    await this.server.start();
    return { certificateFile: this.server.certificateFile };
  }

  /** Takes on the habits of other servers: see QUIRKS. */
  misbehave({ quirk }) {
    this.quirk = QUIRKS[quirk]();
  }

  editResponses(channel) {
    const send = channel.send_response.bind(channel);
    channel.send_response = (type, response, ...rest) => {
      this.quirk?.(response);
      return send(type, response, ...rest);
    };
  }

  async stop() {
    this.stopRamp();
    await this.server.shutdown(0);
  }

  addTag({ name, unit, type = "Double", value, status, history = false, folder = "Grid", instrumentRange }) {
    const parent = this.namespace.findNode(`s=${folder}`) ?? this.namespace.addFolder(this.space.rootFolder.objects, { browseName: folder, nodeId: `s=${folder}` });
    const node = { componentOf: parent, browseName: name, nodeId: `s=${name}`, dataType: type, minimumSamplingInterval: 0, ...SHAPES[type]?.attributes(this.space) };
    const tag = unit
      ? this.namespace.addAnalogDataItem({ ...node, engineeringUnits: ua.makeEUInformation("", unit, unit), engineeringUnitsRange: { low: -1e9, high: 1e9 }, ...(instrumentRange && { instrumentRange }) })
      : this.namespace.addVariable(node);
    if (history) this.space.installHistoricalDataNode(tag, { maxOnlineValues: 100_000 });
    this.tags.set(name, { tag, type });
    if (value !== undefined) this.set({ name, value, status });
  }

  removeTag({ name }) {
    this.namespace.deleteNode(this.tags.get(name).tag);
    this.tags.delete(name);
  }

  /** Times are milliseconds since 1970. */
  set({ name, value, status, time }) {
    const entry = this.tags.get(name);
    if (!entry) return;
    const variant = SHAPES[entry.type]?.variant(value, this.space) ?? { dataType: entry.type, value };
    entry.tag.setValueFromSource(variant, ua.StatusCodes[status ?? "Good"], new Date(time ?? Date.now()));
  }

  /** Stamps row k with start + k × period, and gives it out at k × pace. Without a start, it begins on the next whole period. */
  async replay({ names, rows, period, pace = period, start }) {
    const begin = Math.ceil(Date.now() / period) * period;
    for (const [k, row] of rows.entries()) {
      const wait = begin + k * pace - Date.now();
      if (wait > 0) await sleep(wait);
      names.forEach((name, column) => this.set({ name, value: row[column], time: (start ?? begin) + k * period }));
    }
    return start ?? begin;
  }

  /** Gives tag i of `names` the value (time / period mod 1,000,000) + i / 8 at each whole period, so any value shows whether it is right. */
  ramp({ names, period, clockOffset = 0, past = 0 }) {
    this.stopRamp();
    let next = Math.floor((Date.now() + clockOffset - past) / period);
    const catchUp = () => {
      for (; next * period <= Date.now() + clockOffset; next++) {
        for (const [i, name] of names.entries()) this.set({ name, value: (next % 1e6) + i / 8, time: next * period });
      }
    };
    catchUp();
    this.timer = setInterval(catchUp, period / 5);
  }

  stopRamp() {
    clearInterval(this.timer);
  }

  setServiceLevel({ level }) {
    this.serviceLevel = level;
  }

  setState({ state }) {
    this.server.engine.setServerState(ua.ServerState[state]);
  }

  get sessions() {
    return Object.values(this.server.engine._sessions);
  }

  /** With `quietly`, the subscriptions stay but never publish again. */
  dropSubscriptions({ quietly = false }) {
    for (const session of this.sessions) {
      for (const subscription of session.publishEngine.subscriptions) {
        if (quietly) subscription._stop_timer();
        else session.deleteSubscription(subscription.id);
      }
    }
  }

  /** The items that exist now report no more changes, while their subscriptions go on with keep-alives. */
  deafenItems() {
    for (const subscription of this.sessions.flatMap((session) => session.publishEngine.subscriptions)) {
      for (const item of subscription.monitoredItems.values()) item.recordValue = () => false;
    }
  }

  /** Leaves nothing for Republish. */
  forgetSentMessages() {
    for (const subscription of this.sessions.flatMap((session) => session.publishEngine.subscriptions)) subscription._sent_notification_messages.length = 0;
  }

  dropSessions({ keepSubscriptions = false }) {
    this.sessions.forEach((session) => this.server.engine.closeSession(session.authenticationToken, !keepSubscriptions, "Forcing"));
  }

  /** What an administrator does with a client in the rejected folder. */
  async trustRejected() {
    const manager = this.server.serverCertificateManager;
    for (const file of fs.readdirSync(manager.rejectedFolder)) {
      await manager.trustCertificate(fromPem(path.join(manager.rejectedFolder, file)));
    }
  }

  async trustUser({ certificate }) {
    await this.server.userCertificateManager.trustCertificate(Buffer.from(certificate, "base64"));
  }

  count() {
    const subscriptions = this.sessions.flatMap((session) => session.publishEngine.subscriptions);
    return {
      sessions: this.sessions.length,
      subscriptions: subscriptions.length,
      items: subscriptions.reduce((sum, subscription) => sum + subscription.monitoredItemCount, 0),
      services: [...this.services],
    };
  }
}

/** Each makes a function that edits a response before it is sent. */
const QUIRKS = {
  /** A circular buffer that gives its newer block first. */
  wrappedHistory: () => editHistory((values) => [...values.slice(values.length >> 1), ...values.slice(0, values.length >> 1)]),

  /** No more than one page, and no continuation point. */
  shortHistory: () => editHistory((values) => values.slice(0, 25)),

  /** The first three reads fail. */
  busyHistory() {
    let failures = 3;
    return (response) => {
      if (response instanceof ua.HistoryReadResponse && failures-- > 0) response.responseHeader.serviceResult = ua.StatusCodes.BadServerTooBusy;
    };
  },

  /** Keep-alives use up sequence numbers. */
  numberedKeepAlives() {
    let number = 0;
    return (response) => {
      if (response instanceof ua.PublishResponse && response.responseHeader.serviceResult.isGood()) response.notificationMessage.sequenceNumber = ++number;
    };
  },
};

const editHistory = (edit) => (response) => {
  if (!(response instanceof ua.HistoryReadResponse)) return;
  for (const result of response.results.filter((one) => one.historyData)) {
    result.historyData.dataValues = edit(result.historyData.dataValues);
    result.continuationPoint = null;
  }
};

/** Like a small embedded server: one Publish request at a time, no filters, and queues of two. */
function makeFrugal(session) {
  session.publishEngine.maxPublishRequestInQueue = 1;
  session.on("new_subscription", (subscription) => {
    const create = subscription.preCreateMonitoredItem.bind(subscription);
    subscription.preCreateMonitoredItem = (space, timestamps, request) => {
      request.requestedParameters.queueSize = 2;
      return request.requestedParameters.filter
        ? { createResult: new ua.MonitoredItemCreateResult({ statusCode: ua.StatusCodes.BadMonitoredItemFilterUnsupported }) }
        : create(space, timestamps, request);
    };
  });
}

/** Whatever is asked for, it publishes every `interval` ms and queues `queue` values. */
function grantOnly(session, { interval, queue }) {
  const subscribe = session.createSubscription.bind(session);
  session.createSubscription = (request) => {
    const subscription = subscribe({ ...request, requestedPublishingInterval: interval });
    const create = subscription.preCreateMonitoredItem.bind(subscription);
    subscription.preCreateMonitoredItem = (space, timestamps, item) => {
      item.requestedParameters.queueSize = queue;
      return create(space, timestamps, item);
    };
    return subscription;
  };
}

const fromPem = (file) => Buffer.from(fs.readFileSync(file, "ascii").split("-----")[2], "base64");

serve(new Proxy({}, {
  get: (_, command) => (request) => {
    if (command === "start") plants.set(request.port, new Plant());
    return plants.get(request.port)[command](request);
  },
}));
