using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Tests.Simulated;

/// <summary>Lets a story happen to a world, and tells the referee what it does.</summary>
internal sealed class Player
{
    private const double QuietEnd = 130;
    private const double SwingMw = 10;

    /// <summary>After a pause of this many seconds, a server has dropped our session.</summary>
    private const double SessionTimeout = 30;

    private static readonly int[] ClockSteps = [3600, -3600, 90, -90, 20, -20, 5, -5];

    private readonly World _world;
    private readonly Referee _referee;
    private readonly PriorityQueue<Action, (DateTime, int)> _agenda = new();

    /// <summary>What is under way. A mishap is left out while another of its kind has the same victim.</summary>
    private readonly HashSet<(object Victim, string Part)> _busy = [];
    private int _planned;

    private Player(World world)
    {
        _world = world;
        _referee = new Referee(world);
    }

    /// <summary>The first rule that is broken; null if none is.</summary>
    public static string? Play(Story story)
    {
        try
        {
            Play(story, story.NewWorld());
            return null;
        }
        catch (Exception error)
        {
            return error is BrokenRuleException ? error.Message : error.ToString();
        }
    }

    /// <exception cref="BrokenRuleException">At the step in which a rule is broken.</exception>
    public static void Play(Story story, World world)
    {
        var player = new Player(world.Started(seconds: 0));
        foreach (var happening in story.Happenings)
            player.Plan(World.Start.AddSeconds(happening.At), () => player.Begin(happening));
        while (player._agenda.TryDequeue(out var action, out var when))
        {
            world.Run((when.Item1 - world.Now).TotalSeconds);
            action();
        }

        world.Run(QuietEnd);
        player._referee.CheckEnd();
    }

    private void Plan(DateTime time, Action action) => _agenda.Enqueue(action, (time, _planned++));

    private void Begin(Happening happening)
    {
        var instance = _world.Instances[happening.Target % _world.Instances.Count];
        var source = _world.Sources.Values.ElementAt(happening.Target / 2 % _world.Sources.Count);
        var step = TimeSpan.FromSeconds(ClockSteps[happening.Variant % ClockSteps.Length]);
        switch (happening.What)
        {
            case Mishap.Cut or Mishap.Stall:
                BreakLink(happening, instance.LinkTo(source.Name));
                break;
            case Mishap.WrongStamps:
                SpoilStamps(happening);
                break;
            case Mishap.BadTag:
                var tag = _world["ABCD"[happening.Target % 4].ToString()];
                During(happening, tag, "quality", isOn => tag.IsBad = isOn);
                break;
            case Mishap.HistoryFails:
                During(happening, source, "history", isOn => source.HistoryFails = isOn);
                break;
            case Mishap.SourceClockSteps:
                source.Clock += step;
                _referee.NoteSourceClockStep(source, step);
                break;
            case Mishap.OwnClockSteps:
                instance.Clock += step;
                _referee.NoteOwnClockStep();
                break;
            case Mishap.Pause:
                During(happening, instance, "process", isOn => Pause(instance, isOn, happening.Seconds));
                break;
            case Mishap.Stop or Mishap.Kill:
                During(happening, instance, "process", isOn => Halt(instance, isOn, happening.What));
                break;
            case Mishap.DiskFails:
                During(happening, instance, "disk", isOn => instance.Disk.IsFailing = isOn);
                break;
            case Mishap.DisableOrEnableAlarm:
                ToggleAlarm(instance);
                break;
            case Mishap.SwingInStep:
                During(happening, _world, "load", isOn => _world.SwingBy(isOn ? SwingMw : 0));
                break;
            default:
                Edit(happening);
                break;
        }
    }

    private void During(Happening happening, object victim, string part, Action<bool> set)
    {
        if (!_busy.Add((victim, part)))
            return;
        set(true);
        Plan(_world.Now.AddSeconds(happening.Seconds), () =>
        {
            set(false);
            _busy.Remove((victim, part));
        });
    }

    private void BreakLink(Happening happening, Link link) => During(happening, link, "link", isOn =>
    {
        link.Recovery = (Recovery)(happening.Variant % 4);
        link.IsCut = isOn && happening.What == Mishap.Cut;
        link.IsStalled = isOn && happening.What == Mishap.Stall;
    });

    private void SpoilStamps(Happening happening)
    {
        var fault = (StampFault)(1 + (happening.Variant % 6));
        var names = happening.Target % 5 == 4 ? "ABCD" : "ABCD"[happening.Target % 5].ToString();
        foreach (var tag in names.Select(name => _world[name.ToString()]))
            During(happening, tag, "stamps", isOn => tag.Stamps = isOn ? fault : StampFault.None);
    }

    private static void Pause(Instance instance, bool isOn, double seconds)
    {
        instance.IsPaused = isOn;
        if (isOn)
            return;
        if (seconds > SessionTimeout)
            instance.ExpireSessions();
        Reload(instance);
    }

    private void Halt(Instance instance, bool isOn, Mishap how)
    {
        if (!isOn)
        {
            instance.Start();
            return;
        }

        _referee.NoteHalt(instance);
        if (how == Mishap.Stop)
            instance.Stop();
        else
            instance.Kill();
    }

    private void ToggleAlarm(Instance instance)
    {
        if (!instance.IsRunning || instance.IsPaused || _world.Settings.Groups[0].Name != "North")
            return;
        var enable = !instance.North.Alarms["SwingAlarm"].State.Enabled;
        var outcome = instance.Operate("SwingAlarm", alarm => alarm.SetEnabledAsync(enable));
        _referee.ExpectEnabled(outcome == ActionOutcome.Saved ? enable : null);
    }

    private void Edit(Happening happening)
    {
        var north = _world.North;
        if (north.Name != "North")
            return;
        if (happening.What == Mishap.AddOrRemoveSubstation)
        {
            var edited = _world.GroupOf("North", north.Substations.Count == 3 ? ["A", "B", "C", "D"] : ["A", "B", "C"]);
            _world.North = north with { Substations = edited.Substations };
        }
        else if (happening.What == Mishap.EditScale)
        {
            var name = "ABC"[happening.Target % 3].ToString();
            _referee.NoteRescaling(name);
            _world.Edit(name, one => one with { Scale = one.Scale == 1 ? Referee.OtherScale : 1 });
        }
        else if (happening.What == Mishap.EditThreshold)
        {
            _world.North = north with { Detector = north.Detector with { CusumThreshold = 2 + happening.Variant } };
        }
        else if (happening.What == Mishap.EditSource)
        {
            var sources =
                _world.Settings.Sources.Select(source => source with { TimeoutSeconds = 6 + happening.Variant });
            _world.Settings = _world.Settings with { Sources = [.. sources] };
        }
        else
        {
            _referee.NoteRemoval();
            During(happening, _world, "group", isOn =>
            {
                _world.North = north with { Name = isOn ? "South" : "North" };
                ReloadAll();
            });
        }

        ReloadAll();
    }

    private void ReloadAll()
    {
        foreach (var instance in _world.Instances)
            Reload(instance);
    }

    private static void Reload(Instance instance)
    {
        if (instance.IsRunning && !instance.IsPaused)
            Assert.True(instance.Reload().IsCompletedSuccessfully);
    }
}
