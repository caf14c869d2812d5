using Moho.Interpretation;
using Moho.Refraction;
using Moho.Surveys;
using Moho.Workbench.Editing;
using Moho.Workbench.Hosting;

namespace Moho.Workbench.Routes;

/// <summary>Edits to picks, and the lines and time terms that follow them.</summary>
internal static class TimesRoutes
{
    public static void Map(Router router, Session session)
    {
        router.Post<Chosen>("line", (request, _) => Line(session.Current, request.Picks));
        router.Post<OfSite>("lines", (request, _) => Lines(session.Current, request.Site));
        router.Post<NoRequest>("terms", (_, cancellation) => Terms(session.Current, cancellation));
        router.Edit<Chosen>(session, "label", (now, request) => Change(now, request, "labelling", pick => Labelled(pick, PhaseName(now, request.Phase))));
        router.Edit<Chosen>(session, "use", (now, request) => Change(now, request, request.IsUsed ? "using" : "leaving out", pick =>
            double.IsFinite(pick.TimeS + pick.RangeKm) ? pick with { Excluded = !request.IsUsed } : pick));
        router.Edit<Chosen>(session, "uncertainty", (now, request) => Change(now, request, "the uncertainty of", pick =>
            request.ErrorS is null or (> 0 and <= 100) ? pick with { UncertaintyS = request.ErrorS }
                : throw new InputException("An uncertainty must be above 0 and at most 100 s.")));
        router.Edit<Chosen>(session, "delete", (now, request) => Change(now, request, "deleting", _ => null));
        router.Act<Named>(session, "phase", request => session.OfferPhase(PhaseName(session.Current, request.Phase)));
        router.Edit<NoRequest>(session, "autolabel", (now, _) => LabelAll(now));
    }

    /// <summary>A phase in the spelling that the survey already uses.</summary>
    public static string? PhaseName(Snapshot snapshot, string? name) => name?.Trim() switch
    {
        null or "" => null,
        var text when text.Length > 40 || text.Any(char.IsControl) => throw new InputException("A phase needs a name of up to 40 printable characters."),
        var text => snapshot.Index.Phases[snapshot.Index.PhaseOf(text)] ?? Phases.Canonical(text),
    };

    /// <summary>Reflections curve, and unlabelled picks may be of several branches, so neither gets a line unless it is asked for.</summary>
    public static bool IsStraight(string? phase) => phase is not null && !Phases.IsReflection(phase);

    /// <summary>Null where the picks give no rising line.</summary>
    public static LineFit? LineOf(IEnumerable<Pick> picks) =>
        LineFit.TryOf([.. picks.Where(pick => !pick.Excluded).Select(pick => (pick.RangeKm, pick.TimeS))], null) is { SlownessSKm.Value: > 0 } line ? line : null;

    /// <summary>A network with no tie is balanced, and says so, since the page can still show how its terms vary.</summary>
    public static TimeTermSolution SolveTerms(Survey survey, string phase, CancellationToken cancellation) =>
        TimeTerms.Solve(survey.Picks.OfPhase(phase), TimeTermOptions.From(survey, survey.Settings, phase) with { BalancesUntied = true }, cancellation);

    public static List<(int Site, Estimate TermS)> InOrder(Snapshot snapshot, TimeTermSolution solution)
    {
        var order = SurveyRoutes.Order(snapshot);
        return [.. solution.Terms.Select(term => (Site: snapshot.Index.SiteOf(term.Site, term.Kind), term.TermS))
            .Where(term => term.Site >= 0).OrderBy(term => order[term.Site])];
    }

    private static Pick Labelled(Pick pick, string? phase) =>
        pick with { Phase = phase, Extra = pick.Extra.ContainsKey(PhaseLabeller.SourceColumn) ? pick.Extra.Where(entry => entry.Key != PhaseLabeller.SourceColumn).ToDictionary() : pick.Extra };

    private static Edit Change(Snapshot snapshot, Chosen request, string doing, Func<Pick, Pick?> change)
    {
        var changed = request.Picks.Distinct().ToDictionary(index => index, index => change(snapshot.PickAt(index)));
        var picks = snapshot.Survey.AllPicks.Select((pick, i) => changed.GetValueOrDefault(i, pick)).OfType<Pick>();
        return new($"{doing} {Prose.Count(changed.Count, "pick")}", changed.Count == 0 ? snapshot.Project : snapshot.Project.WithPicks(picks));
    }

    private static Edit LabelAll(Snapshot snapshot)
    {
        var labelled = PhaseLabeller.Label(snapshot.Survey, new(), CancellationToken.None).AllPicks;
        var count = labelled.Count(pick => pick.Phase is not null) - snapshot.Survey.AllPicks.Count(pick => pick.Phase is not null);
        return count == 0 ? new("", snapshot.Project, "No unlabelled pick could be given a phase.")
            : new($"labelling {Prose.Count(count, "pick")}", snapshot.Project.WithPicks(labelled),
                $"Model-labelled {Prose.Count(count, "pick")} from their times. Check them near the crossovers.");
    }

    private static object? Describe(Snapshot snapshot, IEnumerable<Pick> picks)
    {
        var units = new DisplayUnits(snapshot.IsNearSurface);
        return LineOf(picks) is not { } line ? null : new
        {
            velocity = $"{line.VelocityKmS.Scaled(units.Factor)}",
            intercept = $"{line.InterceptS.Scaled(units.Factor)}",
            scatter = units.Time(line.SigmaS),
            ends = new[] { line.MinRangeKm, line.MaxRangeKm }.Select(rangeKm => new[] { rangeKm, line.TimeAt(rangeKm).Value }),
        };
    }

    private static object Line(Snapshot snapshot, int[] picks) => new { line = Describe(snapshot, picks.Select(snapshot.PickAt)) };

    private static object Lines(Snapshot snapshot, int site) => new
    {
        phases = snapshot.Index.PicksOf(site).Select(snapshot.PickAt).Where(pick => !pick.Excluded)
            .GroupBy(pick => snapshot.Index.PhaseOf(pick.Phase)).OrderBy(picks => picks.Key)
            .Select(picks => new { phase = picks.Key, count = picks.Count(), line = IsStraight(picks.First().Phase) ? Describe(snapshot, picks) : null }),
    };

    private static object Terms(Snapshot snapshot, CancellationToken cancellation)
    {
        var survey = snapshot.Survey;
        var phases = survey.Picks.PhaseNames().Where(phase => RefractorStage.IsInterpreted(phase, survey.Settings)).OrderBy(snapshot.Index.PhaseOf);
        return new { phases = phases.Select(phase => TermsOf(snapshot, phase, cancellation)).ToList() };
    }

    private static object TermsOf(Snapshot snapshot, string name, CancellationToken cancellation)
    {
        var (survey, index, units) = (snapshot.Survey, snapshot.Index, new DisplayUnits(snapshot.IsNearSurface));
        var (phase, count) = (index.PhaseOf(name), survey.Picks.OfPhase(name).Count);
        try
        {
            var solution = SolveTerms(survey, name, cancellation);
            var sites = InOrder(snapshot, solution);
            var outliers = solution.Outliers.Select(outlier => outlier.Pick).ToHashSet(ReferenceEqualityComparer.Instance);
            var terms = new
            {
                velocity = $"{solution.Velocity.Scaled(units.Factor)}",
                rms = units.Time(solution.RmsS),
                site = sites.Select(term => term.Site),
                term = sites.Select(term => term.TermS.Value),
                error = sites.Select(term => term.TermS.StandardError),
                outliers = index.PicksOf(-1).Where(pick => outliers.Contains(survey.AllPicks[pick])),
            };
            return new { phase, count, terms, notes = solution.Warnings.ForPage() };
        }
        catch (Exception error) when (error is UndeterminedException or InputException)
        {
            return new { phase, count, terms = (object?)null, notes = new[] { error.Message } };
        }
    }

    private sealed record Chosen(int[] Picks, string? Phase = null, bool IsUsed = true, double? ErrorS = null);

    private sealed record Named(string Phase);

    private sealed record OfSite(int Site);
}
