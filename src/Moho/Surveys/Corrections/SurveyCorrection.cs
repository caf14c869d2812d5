using System.Globalization;

namespace Moho.Surveys;

/// <summary>Corrects travel times, moves the sites to match, and records what was done so that nothing is applied twice.</summary>
public sealed class SurveyCorrection
{
    private readonly Survey original;
    private readonly CorrectionOptions options;
    private readonly Dictionary<string, double> refractors;
    private readonly List<Warning> warnings = [];
    private readonly List<(string Name, IReadOnlyList<double> AddedS)> steps = [];
    private readonly HashSet<string> skippedPhases = [];
    private TimeCorrections carried;
    private Survey current;

    private SurveyCorrection(Survey survey, CorrectionOptions options)
    {
        (original, this.options, carried) = (survey, options, survey.Settings.Corrections);
        refractors = new(options.RefractorsKmS, StringComparer.OrdinalIgnoreCase);
        var scale = options.WaterKmS / (options.SounderKmS ?? options.WaterKmS);
        Site Sounded(Site site) => site with { WaterDepthKm = site.WaterDepthKm * scale, ShotDepthKm = site.ShotDepthKm == site.WaterDepthKm ? site.ShotDepthKm * scale : site.ShotDepthKm };
        current = survey.With(ShotDepths.Fill(survey.Sites.Select(Sounded), options.Shots, options.WaterKmS, warnings));
    }

    /// <exception cref="InputException">Nothing asked for is left to do, or a velocity that is needed is missing.</exception>
    public static CorrectedSurvey Apply(Survey survey, CorrectionOptions options)
    {
        if (!(options.WaterKmS > 0) || options.SounderKmS <= 0 || options.RefractorsKmS.Values.Any(velocity => !(velocity > 0)))
        {
            throw new InputException("Velocities must be above zero.");
        }

        return options.SounderKmS is not null && (survey.Settings.Corrections.HasFlag(TimeCorrections.ShotDepth) || !options.Wanted.HasFlag(TimeCorrections.ShotDepth))
            ? throw new InputException("Sounder depths are rescaled once, together with the shot-depth correction. Apply the two at one time, to the uncorrected survey.")
            : new SurveyCorrection(survey, options).Run();
    }

    /// <summary>The name used in survey.toml and on the command line, such as shot-depth.</summary>
    internal static string NameOf(TimeCorrections one) => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(one.ToString());

    private static IReadOnlyDictionary<string, string> Noting(IReadOnlyDictionary<string, string> extra, params (string Heading, double? Was, double? Now)[] values)
    {
        var noted = new Dictionary<string, string>(extra);
        foreach (var (heading, was, _) in values.Where(value => value.Was is { } old && double.IsFinite(old) && old != value.Now))
        {
            noted.TryAdd(heading, Math.Round(was!.Value, 9).ToString(CultureInfo.InvariantCulture));
        }

        return noted;
    }

    private CorrectedSurvey Run()
    {
        Step(TimeCorrections.ShotInstant, "ship_distance_m, or ship_speed_kn and fuse_s, in sites.csv", () => TimingCorrections.ShotInstant(current, options, warnings));
        Step(TimeCorrections.ClockDrift, "a clock table for its stations", () => TimingCorrections.ClockDrift(current, options, warnings));
        Step(TimeCorrections.ShotDepth, "shot_depth_m or water_depth_m in sites.csv", () =>
        {
            WarnOfSites(site => site is { Kind: SiteKind.Shot, WaterDepthKm: > 0, ShotDepthKm: null }, "no shot depth, and taken to be at the sea surface");
            WarnOfSites(site => site is { Kind: SiteKind.Shot, WaterDepthKm: null, ShotDepthKm: null, ElevationKm: null }, "no depths, and left as they are");
            return Move(SiteMove.ToGround, isToSeaLevel: true);
        });
        if (options.SeaFloorLevelKm is not null)
        {
            DemandSeaBed();
            Record("sea-floor-level", Move(SiteMove.ToLevelFloor) ?? throw new InputException("No site is on the sea bed, so there is no sea floor to level."));
        }

        Step(TimeCorrections.Water, "water_depth_m in sites.csv", () =>
        {
            DemandSeaBed();
            return Move(SiteMove.WithoutWater, isToSeaLevel: true);
        });
        Step(TimeCorrections.Datum, "sites on land with an elevation_m in sites.csv", () =>
        {
            var hasHeights = original.Sites.Any(site => site is { ElevationKm: not (null or 0), WaterDepthKm: null or 0 }) || options.DatumKm != 0;
            WarnOfSites(site => hasHeights && site is { ElevationKm: null, WaterDepthKm: null or 0 }, "no elevation, and taken to be at sea level");
            return hasHeights ? Move(SiteMove.ToDatum, isToSeaLevel: true, levelKm: options.DatumKm) : null;
        });
        Step(TimeCorrections.Sediment, "sediment_m in sites.csv", () => Move(SiteMove.WithoutSediment));
        return steps.Count > 0 ? Result() : throw new InputException($"There is nothing to correct. {string.Join(' ', warnings.Where(w => w.Code != "not-corrected").Select(w => w.Message))}".TrimEnd());
    }

    private void Step(TimeCorrections correction, string needs, Func<Func<Pick, double>?> prepare)
    {
        if (!options.Wanted.HasFlag(correction))
        {
            return;
        }

        if (carried.HasFlag(correction))
        {
            warnings.Add(new("already-corrected", $"The times already carry the {NameOf(correction)} correction, so it is not applied again."));
        }
        else if (prepare() is { } added)
        {
            Record(NameOf(correction), added);
            carried |= correction;
        }
        else
        {
            warnings.Add(new("no-data", $"The {NameOf(correction)} correction is not applied, since it needs {needs}."));
        }
    }

    private void Record(string name, Func<Pick, double> added) => steps.Add((name, [.. original.AllPicks.Select(added)]));

    /// <summary>Moves the sites, and returns what that adds to a pick; null if no site is affected.</summary>
    /// <param name="isToSeaLevel">Phases that are already at sea level then need only the rest of the way to the level.</param>
    private Func<Pick, double>? Move(Func<Site, CorrectionOptions, SiteMove?> move, bool isToSeaLevel = false, double levelKm = 0)
    {
        var before = current;
        var moves = before.Sites.ToDictionary(site => (site.Id, site.Kind), site => move(site, options));
        current = before.With(before.Sites.Select(site => moves[(site.Id, site.Kind)]?.Moved ?? site));
        var kinds = before.AllPicks.Select(pick => pick.Phase ?? "").Distinct().ToDictionary(phase => phase, phase => (
            IsP: phase.Length == 0 || Phases.IsRefractedP(phase) || (Phases.IsReflection(phase) && !phase.Contains('S', StringComparison.Ordinal)),
            IsReduced: isToSeaLevel && before.Settings.PhasesAtSeaLevel.Contains(phase, StringComparer.OrdinalIgnoreCase),
            SlownessSKm: refractors.TryGetValue(phase, out var velocity) ? 1 / velocity : 0));
        if (moves.Values.All(found => found is null))
        {
            return null;
        }

        skippedPhases.UnionWith(kinds.Where(kind => !kind.Value.IsP).Select(kind => kind.Key));
        return pick =>
        {
            var (isP, isReduced, slowness) = kinds[pick.Phase ?? ""];
            double At(Site site) => !isReduced ? moves.GetValueOrDefault((site.Id, site.Kind))?.AddedS(slowness) ?? 0
                : levelKm == 0 ? 0 : new SiteMove(site, (levelKm, options.RockKmS!.Value)).AddedS(slowness);
            return isP ? At(before.ShotOf(pick)) + At(before.StationOf(pick)) : 0;
        };
    }

    private void DemandSeaBed()
    {
        if (!carried.HasFlag(TimeCorrections.ShotDepth) && current.Sites.FirstOrDefault(site => site.WaterDepthKm > 0 && site.DepthKm != site.GroundDepthKm) is { } afloat)
        {
            throw new InputException($"This correction starts from the sea bed, and {afloat.Id} is not on it. Apply shot-depth as well.");
        }
    }

    private void WarnOfSites(Func<Site, bool> isLacking, string what)
    {
        var used = original.Picks.SelectMany(pick => new[] { pick.Shot, pick.Station }).ToHashSet();
        if (current.Sites.Where(site => used.Contains(site.Id) && isLacking(site)).Select(site => site.Id).ToList() is { Count: > 0 } lacking)
        {
            warnings.Add(new("not-corrected", $"Sites with {what}: {Prose.List(lacking)}."));
        }
    }

    private CorrectedSurvey Result()
    {
        var picks = original.AllPicks.Select((pick, i) => (Pick: pick, TimeS: Math.Round(pick.TimeS + steps.Sum(step => step.AddedS[i]), 9)))
            .Select(p => p.Pick with { TimeS = p.TimeS, Extra = Noting(p.Pick.Extra, ("original_time_s", p.Pick.TimeS, null)) }).ToList();
        var sites = current.Sites.Zip(original.Sites, (now, was) => now with
        {
            Extra = Noting(
                now.Extra,
                ("original_elevation_m", 1000 * was.ElevationKm, 1000 * now.ElevationKm),
                ("original_water_depth_m", 1000 * was.WaterDepthKm, 1000 * now.WaterDepthKm),
                ("original_shot_depth_m", 1000 * was.ShotDepthKm, 1000 * now.ShotDepthKm)),
        });
        if (skippedPhases.Count > 0)
        {
            warnings.Add(new("not-corrected", $"The paths of {Prose.List(skippedPhases)} are not those of P waves through rock, so their times still refer to the original sites."));
        }

        if (picks.Count(pick => !pick.Excluded && pick.TimeS < 0) is > 0 and var early)
        {
            warnings.Add(new("negative-time", $"{Prose.Count(early, "pick")} now precede the shot. At short range rays do not cross the whole of what was removed; leave those picks out."));
        }

        var isAtNewLevel = options.DatumKm != 0 && (carried & ~original.Settings.Corrections).HasFlag(TimeCorrections.Datum);
        var settings = original.Settings with { Corrections = carried };
        settings = isAtNewLevel ? settings with { DatumKm = options.DatumKm, PhasesAtSeaLevel = [] } : settings;
        if (isAtNewLevel && original.Settings.PhasesAtSeaLevel.Count > 0 && current.Sites.Any(site => site.WaterDepthKm > 0))
        {
            throw new InputException("Some phases are already at sea level, so another datum can be reached only with the water replaced too. Apply sea-level.");
        }

        if (settings.FixedTerms.Count > 0)
        {
            warnings.Add(new("fixed-terms", "The fixed time terms in survey.toml are copied unchanged. Revise them if they refer to the uncorrected times."));
        }

        return new(original.With(sites, picks, settings), steps, warnings);
    }
}
