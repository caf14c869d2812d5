using System.CommandLine;
using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Files;
using Moho.Formats.Surveys;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Cli.Commands.Surveys;

internal sealed class CorrectCommand() : MohoCommand(
    CommandGroup.Surveys, "Correct times for clocks, shot depth, water, height and sediment.", "examples/wise --apply sea-level --rock-velocity 3.9 --out result/wise-sea-level")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder or picks table.");
    private readonly Option<TimeCorrections?> apply = Required(Parsed<TimeCorrections?>(
        "--apply", "NAME,...", "Any of shot-instant, clock-drift, shot-depth, water, datum and sediment; or sea-level or sea-floor.", text => Parse(text)));

    private readonly Option<string?> folder = Required(CommonOptions.OutFolder("the corrected survey"));
    private readonly Option<double?> rock = Positive("--rock-velocity", "V", "Of the rock that is added or removed, km/s (default: the survey's cover velocity).", 20);
    private readonly Option<double?> water = Positive("--water-velocity", "V", "Speed of sound in the water, km/s (default 1.5).", 2);
    private readonly Option<double?> sedimentVelocity = Positive("--sediment-velocity", "V", "Of the sediment that is replaced, km/s.", 20);
    private readonly Option<string?> sediment = Text("--sediment", "FILE", "A table of id and sediment_m, or that of 'moho basin' (default: sites.csv).");
    private readonly Option<string?> clocks = Text("--clocks", "CSV", "A table of station, time and error_s (default: clocks.csv in the survey).");
    private readonly Option<double?> datum = Number("--datum", "KM", "Height of the datum above sea level, km (default 0).", -12, 9);
    private readonly Option<double?> floor = Positive("--sea-floor-level", "KM", "Also move the sites on the sea bed to this depth, through sediment.", 12);
    private readonly Option<double?> sounder = Positive("--sounder-velocity", "V", "Rescale water depths from a sounder that assumed this speed, km/s.", 2);
    private readonly Option<bool> oblique = Flag("--oblique", "Follow each refraction's slanting ray, at the velocity of a line through its picks. Rays are otherwise vertical.");
    private readonly Option<double?> velocity = CommonOptions.Velocity("Follow slanting rays at this refractor velocity, km/s.");

    public override string Details =>
        "sea-level is shot-depth, water and datum; sea-floor is shot-depth and datum. The new survey.toml records the corrections, so none is applied twice. The sites move to match the times, and the old values stay in columns named original_*.";

    protected override void Run(CommandRun run)
    {
        var source = SurveyFiles.ReadSource(run.Get(input));
        var survey = source.Assemble();
        string home = Path.GetDirectoryName(Path.GetFullPath(source.PicksPath!))!, target = run.Get(folder)!;
        RefuseToOverwrite(target, home);
        var options = Options(run, source, survey, home);
        var corrected = SurveyCorrection.Apply(survey, options);
        if (run.Get(rock) is null && options.RockKmS is { } assumed && (options.Wanted & CorrectionOptions.SeaLevel) != 0)
        {
            run.Line($"The rock has the survey's cover velocity, {assumed} km/s.");
        }

        var settings = corrected.Survey.Settings;
        SurveyFiles.Write(corrected.Survey.With(settings: settings with { Recordings = [.. settings.Recordings.Select(path => Path.GetRelativePath(target, Path.Combine(home, path)))] }), target);

        var units = new DisplayUnits(survey.IsNearSurface);
        var steps = corrected.Steps.Select(step => (step.Name, Changed: step.AddedS.Count(added => added != 0), Least: step.AddedS.Min(), Most: step.AddedS.Max())).ToList();
        run.Warn([.. survey.Warnings, .. corrected.Warnings]);
        run.Table($"Correction|Picks changed|Least added ({units.TimeUnit})|Most added ({units.TimeUnit})", steps.Select(step => new[] { step.Name, $"{step.Changed}", units.Time(step.Least), units.Time(step.Most) }));
        run.Line($"\nWrote {target}, whose times carry: {string.Join(", ", SettingsFile.Names(settings.Corrections))}.");
        run.Json(new
        {
            folder = target,
            corrections = SettingsFile.Names(settings.Corrections),
            applied = steps.Select(step => new { name = step.Name, picks = step.Changed, min_added_s = step.Least, max_added_s = step.Most }),
        });
    }

    private static TimeCorrections Parse(string list) => list.Split(',', StringSplitOptions.TrimEntries).Aggregate(TimeCorrections.None, (all, name) => all | name.ToLowerInvariant() switch
    {
        "sea-level" => CorrectionOptions.SeaLevel,
        "sea-floor" => CorrectionOptions.SeaFloor,
        _ => SettingsFile.Correction(name),
    });

    // An earlier result of this command may be replaced, and nothing else.
    private static void RefuseToOverwrite(string target, string home)
    {
        var picks = SurveyFiles.FindTable(target, "picks");
        var isEarlierResult = picks is not null && Path.GetFileName(picks) == "picks.csv" && File.ReadLines(picks).FirstOrDefault()?.Contains("original_time_s", StringComparison.Ordinal) == true;
        var isOccupied = (picks ?? SurveyFiles.FindTable(target, "sites") ?? InputFile.Find(target, SurveyFiles.SettingsName)) is not null;
        if (Path.GetRelativePath(home, target) == "." || (isOccupied && !isEarlierResult))
        {
            throw new InputException("this folder holds a survey, which would be overwritten. Choose a new folder.", target);
        }
    }

    private CorrectionOptions Options(CommandRun run, SurveySource source, Survey survey, string home)
    {
        var options = new CorrectionOptions(run.Get(apply)!.Value);
        (Option Option, TimeCorrections Needed)[] dependent = [(datum, TimeCorrections.Datum), (clocks, TimeCorrections.ClockDrift), (sediment, TimeCorrections.Sediment)];
        foreach (var (option, needed) in dependent)
        {
            if (run.Parsed!.GetResult(option) is not null && !options.Wanted.HasFlag(needed))
            {
                throw new InputException($"{option.Name} has no effect unless --apply includes {SurveyCorrection.NameOf(needed)}.");
            }
        }

        var needsLog = (options.Wanted & (TimeCorrections.ShotInstant | TimeCorrections.ClockDrift | TimeCorrections.ShotDepth)) != 0;
        var clockPath = options.Wanted.HasFlag(TimeCorrections.ClockDrift) ? run.Get(clocks) ?? SurveyFiles.FindTable(home, "clocks") : null;
        return options with
        {
            // Sediment is replaced by basement, which the cover's velocity does not describe.
            RockKmS = run.Get(rock) ?? (options.Wanted.HasFlag(TimeCorrections.Sediment) ? null : survey.Settings.CoverVelocityKmS),
            WaterKmS = run.Get(water) ?? options.WaterKmS,
            SedimentKmS = run.Get(sedimentVelocity),
            DatumKm = run.Get(datum) ?? 0,
            SeaFloorLevelKm = run.Get(floor),
            SounderKmS = run.Get(sounder),
            RefractorsKmS = Refractors(run, survey),
            Shots = SurveyLogs.ReadShots(needsLog ? source.SitesPath : null, needsTimes: clockPath is not null),
            Clocks = clockPath is null ? [] : SurveyLogs.ReadClocks(clockPath),
            SedimentKm = run.Get(sediment) is { } table
                ? SedimentTable.Read(table, survey)
                : SurveyLogs.ReadSediment(options.Wanted.HasFlag(TimeCorrections.Sediment) ? source.SitesPath : null),
        };
    }

    private Dictionary<string, double> Refractors(CommandRun run, Survey survey)
    {
        var found = new Dictionary<string, double>();
        var isOblique = run.Get(oblique) || run.Get(velocity) is not null;
        foreach (var phase in survey.Picks.GroupBy(pick => pick.Phase).Where(phase => isOblique && Phases.IsRefractedP(phase.Key)))
        {
            var name = phase.Key ?? "";
            var fitted = LineFit.TryOf([.. phase.Select(pick => (pick.RangeKm, pick.TimeS))]) is { SlownessSKm.Value: > 0 } line ? line.VelocityKmS.Value : (double?)null;
            if ((run.Get(velocity) ?? (survey.Settings.FixedVelocitiesKmS.TryGetValue(name, out var known) ? known : fitted)) is { } speed)
            {
                found[name] = speed;
                run.Line($"Rays of {phase.Key ?? "unlabelled picks"} slant as for {speed:G4} km/s.");
            }
        }

        return found;
    }
}
