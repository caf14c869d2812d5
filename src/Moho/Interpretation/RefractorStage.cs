using Moho.Numerics;
using Moho.Refraction;
using Moho.Surveys;

namespace Moho.Interpretation;

/// <summary>Solves each refracted phase for time terms, tying what the user left untied, and settles the cover's velocity.</summary>
internal static class RefractorStage
{
    public const double BasementKmS = 5.2;

    private const double FastestKmS = 9;

    // An unreversed apparent velocity is widened by this fraction: about 3° of dip.
    private const double DipAllowance = 0.05;

    // Beyond this relative error, a reversed velocity says less than the apparent one does.
    private const double WeakVelocity = 0.08;

    public static bool IsInterpreted(string? phase, SurveySettings settings) =>
        phase is not null && Phases.IsRefractedP(phase) && !settings.IgnoredPhases.Any(ignored => Phases.Same(ignored, phase));

    public static Findings Run(Survey survey, InterpretOptions options, Notes notes, CancellationToken cancellation)
    {
        var settings = survey.Settings;
        var names = survey.Picks.PhaseNames();
        if (settings.FixedTerms.Select(term => term.Phase).Concat(settings.FixedVelocitiesKmS.Keys).FirstOrDefault(phase => !names.Any(name => Phases.Same(name, phase))) is { } stray)
        {
            throw new InputException($"A term or velocity is fixed for phase '{stray}', which no pick has. The phases are {Prose.List(names, 12)}.");
        }

        var phases = names.Where(phase => IsInterpreted(phase, settings)).Select(phase => (Name: phase, Picks: survey.Picks.OfPhase(phase)))
            .Select(phase => (phase.Name, phase.Picks, Line: LineFit.TryOf([.. phase.Picks.Select(pick => (pick.RangeKm, pick.TimeS))])))
            .Select(phase => phase with { Line = phase.Line?.VelocityKmS.Value is > 0 and < 30 ? phase.Line : null })
            .OrderBy(phase => phase.Line?.VelocityKmS.Value ?? double.PositiveInfinity).ToList();
        var direct = phases is [{ Line: { } first } slowest, _, ..] && IsDirect(first, slowest.Picks) ? slowest.Picks : null;
        var measured = direct is null ? (Estimate?)null : DirectVelocity(direct);
        var ground = new GroundLevel(survey);
        var (refractors, impossible) = (new List<Refractor>(), new List<string>());
        foreach (var (name, picks, line) in phases.Skip(direct is null ? 0 : 1))
        {
            var coverKmS = settings.CoverVelocityKmS ?? measured?.Value ?? AssumedCover(phases[0].Line?.VelocityKmS.Value ?? 6).Value;
            if (line is null || Solve(name, ground.Reduce(picks, line.VelocityKmS.Value, coverKmS), survey, options, notes, cancellation) is not { } refractor)
            {
                notes.Warn("phase-unsolved", $"{name} is left out: its {Prose.Count(picks.Count, "pick")} give no velocity. It needs three or more at different ranges, with times that rise.");
            }
            else if (refractor.VelocityKmS.Value - 2 * (refractor.VelocityKmS.StandardError ?? 0) <= FastestKmS || picks.Max(pick => pick.RangeKm) > 1500)
            {
                refractors.Add(refractor);
            }
            else
            {
                impossible.Add($"{name} has a velocity of {refractor.VelocityKmS} km/s, faster than any rock of the crust or upper mantle");
            }
        }

        const string Remedy = "Check that the picks are on arrivals, that the times are not reduced, and that the ranges are right.";
        impossible.ForEach(problem => notes.Warn("impossible-velocity", $"{problem}, and is left out. {Remedy}"));
        if (refractors.Count == 0 && !survey.Picks.Any(pick => Phases.IsReflection(pick.Phase)))
        {
            throw new UndeterminedException("no-refractor", impossible.Count > 0 ? $"{impossible[0]}. {Remedy}"
                : "The picks define no refractor. It takes three or more first arrivals at different ranges, and shots at both ends to give a true velocity.");
        }

        refractors.Sort((a, b) => a.VelocityKmS.Value.CompareTo(b.VelocityKmS.Value));
        DescribeMethod(survey, ground, options, notes);
        return new(survey, refractors, Cover(survey, refractors, measured, direct?[0].Phase, notes)) { IsCoverMeasured = measured is not null && settings.CoverVelocityKmS is null };
    }

    /// <summary>Time terms with a free velocity or, where the picks cannot give one, with their apparent velocity. Null if there is not even that.</summary>
    public static (TimeTermSolution Solution, Estimate? Apparent)? TrySolve(IReadOnlyList<Pick> picks, TimeTermOptions options, CancellationToken cancellation)
    {
        var seen = ApparentVelocity(picks);
        try
        {
            if (picks.Count >= 3 && TimeTerms.Solve(picks, options, cancellation) is var solution && (options.VelocityKmS is not null || IsTrusted(solution, seen)))
            {
                return (solution, null);
            }
        }
        catch (UndeterminedException)
        {
            // The apparent velocity is tried next.
        }

        if (seen is not { Value: > 0 and < 20 } apparent || !(apparent.StandardError < 0.3 * apparent.Value))
        {
            return null;
        }

        var widened = apparent with { StandardError = double.Hypot(apparent.StandardError.Value, DipAllowance * apparent.Value) };
        return (TimeTerms.Solve(picks, options with { VelocityKmS = apparent.Value }, cancellation), widened);
    }

    /// <summary>What is assumed above a refractor when nothing is known.</summary>
    public static Estimate AssumedCover(double refractorKmS) => refractorKmS >= BasementKmS ? new(4, 1) : new(0.65 * refractorKmS, 0.17 * refractorKmS);

    private static Refractor? Solve(string phase, IReadOnlyList<Pick> picks, Survey survey, InterpretOptions options, Notes notes, CancellationToken cancellation)
    {
        var stored = TimeTermOptions.From(survey, survey.Settings, phase) with { IsRobust = options.IsRobust, BalancesUntied = true };
        var ties = new AutomaticTies(picks, stored, survey);
        var tied = stored with { SiteTies = ties.Pairs };
        if (TrySolve(picks, tied, cancellation) is not var (solution, apparent))
        {
            return null;
        }

        ties.Describe(phase, notes);
        if (apparent is not null)
        {
            notes.Warn("unreversed", $"{phase} is too little reversed to give a true velocity, so its apparent velocity is used, with the error widened for about 3° of dip. "
                + "Its depths cannot show a regional dip. More sites observed from both directions would cure this.");
        }

        notes.Warnings.AddRange(solution.Warnings.Where(w => w.Code is not ("balanced" or "tie-unused") && !(ties.AreMany && w.Code == "velocity-dictated"))
            .Select(w => w with { Message = $"{phase}: {w.Message}" }));
        var velocity = apparent ?? WithCrossoverDoubt(solution.Velocity, picks, tied, cancellation);
        return new(phase, velocity, solution) { IsApparent = apparent is not null, TieErrorsS = ties.ErrorsS(solution) };
    }

    // Picks just past a crossover have the most pull on the velocity, and where Moho chose their phase they are the likeliest to be
    // wrong, all in the same way. The error takes in how far the velocity moves without them, beyond what chance explains.
    private static Estimate WithCrossoverDoubt(Estimate velocity, IReadOnlyList<Pick> picks, TimeTermOptions options, CancellationToken cancellation)
    {
        if (velocity.StandardError is not { } error || picks.Count is < 20 or > PhaseLabeller.MaxPicksToRefine || picks.Count(RefinementPicks.IsModelLabelled) < picks.Count / 2)
        {
            return velocity;
        }

        var nearKm = Statistics.Quantile(picks.Select(pick => pick.RangeKm), 0.2);
        if (TrySolve([.. picks.Where(pick => pick.RangeKm > nearKm)], options, cancellation) is not ({ Velocity: { StandardError: { } farError } far }, null))
        {
            return velocity;
        }

        var byChance = Math.Max(0, farError * farError - error * error);
        return velocity with { StandardError = Math.Sqrt(error * error + Math.Max(0, Math.Pow(far.Value - velocity.Value, 2) - byChance)) };
    }

    // Hundreds of picks give a small formal error even when only a short stretch is reversed, where a bend in the refractor
    // can pull the velocity far off. It is then believed only while it stays near the apparent velocity.
    private static bool IsTrusted(TimeTermSolution solution, Estimate? apparent)
    {
        var (velocity, picks) = (solution.Velocity, solution.Residuals.Count);
        var isBarelyReversed = picks >= 150 && Math.Sqrt(solution.MisfitCurve.Curvature / picks) < 0.05 * solution.Residuals.Average(residual => residual.Pick.RangeKm);
        return velocity.StandardError < WeakVelocity * velocity.Value && !(isBarelyReversed && Math.Abs(velocity.Value / apparent?.Value - 1 ?? 0) > 0.025);
    }

    // One slope through all the gathers, each with its own intercept, so that delays at the busier end do not tilt it.
    private static Estimate? ApparentVelocity(IReadOnlyList<Pick> picks)
    {
        var gathers = new[] { picks.ToLookup(pick => pick.Shot), picks.ToLookup(pick => pick.Station) }.MinBy(lookup => lookup.Count)!;
        var freedom = picks.Count - gathers.Count - 1;
        var centred = gathers.Select(gather => (Picks: gather, RangeKm: gather.Average(pick => pick.RangeKm), TimeS: gather.Average(pick => pick.TimeS)))
            .SelectMany(gather => gather.Picks.Select(pick => (pick.RangeKm - gather.RangeKm, pick.TimeS - gather.TimeS)));
        return freedom > 0 && LineFit.TryOf([.. centred])?.VelocityKmS is { } velocity
            ? velocity with { StandardError = velocity.StandardError * Math.Sqrt((picks.Count - 2.0) / freedom) }
            : null;
    }

    // A slow branch that starts near the shot and points back at the origin has travelled through the cover itself.
    private static bool IsDirect(LineFit line, IReadOnlyList<Pick> picks) =>
        line.VelocityKmS.Value is > 0 and < BasementKmS && line.InterceptS.Value < 0.2 * picks.Average(pick => pick.TimeS) && line.MinRangeKm < 0.5 * line.MaxRangeKm;

    private static Estimate DirectVelocity(IReadOnlyList<Pick> picks)
    {
        var speeds = picks.Where(pick => pick.TimeS > 0 && pick.RangeKm > 0).Select(pick => pick.RangeKm / pick.TimeS).ToList();
        var median = Statistics.Median(speeds);

        // The spread, not the error of the mean: the cover under any one site may be anywhere in it.
        return new(median, Statistics.RobustScale(speeds.Select(speed => speed - median)));
    }

    private static Estimate Cover(Survey survey, List<Refractor> refractors, Estimate? measured, string? directPhase, Notes notes)
    {
        const string Override = "--cover-velocity V";
        var units = new DisplayUnits(survey.IsNearSurface);
        if (survey.Settings.CoverVelocityKmS is { } given)
        {
            if (refractors.Count > 0 && refractors.TrueForAll(refractor => refractor.VelocityKmS.Value <= given))
            {
                throw new InputException($"The cover velocity, {given} km/s, must be below that of a refractor; the fastest is {refractors[^1].VelocityKmS.Value:0.00} km/s.");
            }

            notes.Assume($"The cover has the given velocity, {given * units.Factor} {units.VelocityUnit}, everywhere.", Override);
            return new(given, null);
        }

        var cover = measured ?? AssumedCover(refractors.FirstOrDefault()?.VelocityKmS.Value ?? 6);
        notes.Assume(measured is null
            ? $"The cover's velocity was not measured, and is taken as {cover.Scaled(units.Factor)} {units.VelocityUnit}. Depths to the shallowest refractor scale with it."
            : $"{directPhase} is the direct wave through the cover, whose velocity is therefore {cover.Scaled(units.Factor)} {units.VelocityUnit}.", Override);
        return cover;
    }

    private static void DescribeMethod(Survey survey, GroundLevel ground, InterpretOptions options, Notes notes)
    {
        var settings = survey.Settings;
        notes.Assume("Each refractor has one velocity and gentle dips, and all its picks count equally.", "'moho timeterms' tests regions, gradients, anisotropy and weights.");
        notes.Assume(options.IsRobust ? "Outliers barely count." : "Outliers are flagged but kept.", options.IsRobust ? "Correct them in the picks table." : "--robust, or use = no in the picks table");
        if (settings.Ties.Count > 0)
        {
            notes.Assume($"These sites have exactly the same delay: {Prose.List(settings.Ties.Select(tie => $"{tie.A}={tie.B}"))}.", "ties in survey.toml, or --tie");
        }

        if (settings.FixedTerms.Count + settings.FixedVelocitiesKmS.Count > 0)
        {
            var values = settings.FixedTerms.Select(term => $"{term.Phase} at {term.Site}, {term.TermS} s").Concat(settings.FixedVelocitiesKmS.Select(v => $"{v.Key}, {v.Value} km/s"));
            notes.Assume($"These values are exact: {string.Join("; ", values)}. The errors do not include theirs.", "survey.toml, or --fix");
        }

        notes.Assume(
            survey.Sites.Any(site => ground.DepthKm(site) != 0 || ground.HeightKm(site) != 0)
                ? "Terms are measured from the ground or sea bed, with water at 1.5 km/s removed. Depths are below sea level, where a site with no height or water depth lies."
                : "The sites lie at depth zero, or their times are already reduced to it.",
            "elevation_m, water_depth_m and shot_depth_m in the sites table");
        var unused = survey.Picks.PhaseNames().Where(phase => !IsInterpreted(phase, settings) && !Phases.IsReflection(phase)).ToList();
        if (unused.Count > 0)
        {
            notes.Assume($"{Prose.List(unused)} {(unused.Count == 1 ? "is" : "are")} not a refracted P wave to be interpreted.", "Rename the phase, or edit ignore_phases in survey.toml.");
        }
    }
}
