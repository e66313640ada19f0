// Generated from the OpenAPI document by `npm run types`. Do not edit.
export type paths = Record<string, never>;
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Acknowledgement: {
            by: string;
            at: string;
            comment: null | string;
        };
        AlarmView: {
            id: string;
            channel: string;
            kind: string;
            cause: string;
            severity: components["schemas"]["Health"];
            origin: components["schemas"]["Origin"];
            started_at: string;
            ended_at: null | string;
            first_frame: number;
            last_frame: number;
            start_s: number;
            end_s: number;
            value: number;
            threshold: number;
            acknowledgement: null | components["schemas"]["Acknowledgement"];
            raised_s: null | number;
            incident: null | string;
        };
        AuditAction: "signed_in" | "sign_in_failed" | "signed_out" | "user_added" | "user_removed" | "role_set" | "password_set" | "token_created" | "token_revoked" | "changed" | "refused";
        AuditView: {
            id: number;
            at: string;
            by: string;
            address: string;
            action: components["schemas"]["AuditAction"];
            subject: string;
            detail: string;
        };
        BaselineEdit: {
            run: string;
            version?: null | number;
        };
        BaselineView: {
            name: string;
            version: number;
            run: string;
            run_name: null | string;
            started_at: null | string;
            verdict: null | components["schemas"]["Verdict"];
        };
        BitratePrediction: {
            measured: components["schemas"]["RatePoint"];
            curve: components["schemas"]["QualityCurve"];
            distance: number;
            decay: number;
            curves_for: string;
            targets: components["schemas"]["RateTarget"][];
            warnings: string[];
        };
        Catalog: {
            version: string;
            grpc_port: number;
            metrics: components["schemas"]["MetricView"][];
            kinds: components["schemas"]["KindView"][];
        };
        ChangeView: {
            id: number;
            at: string;
            by: string;
            subject: string;
            name: string;
            summary: string;
            details: string;
            before: null | components["schemas"]["JsonElement"];
            after: null | components["schemas"]["JsonElement"];
        };
        ChannelEdit: {
            overrides: components["schemas"]["ProfileValues"];
            profile?: null | string;
            version?: null | number;
        };
        ChannelPreview: {
            name: string;
            other_profile: null | string;
            imported: boolean;
            changes: string[];
        };
        ChannelSettings: {
            name: string;
            version: number;
            profile: string;
            overrides: components["schemas"]["ProfileValues"];
            inherited: components["schemas"]["ProfileValues"];
            effective: components["schemas"]["ProfileValues"];
        };
        ChannelTuning: {
            channel: string;
            assign: boolean;
            version?: null | number;
        };
        ChannelView: {
            id: number;
            name: string;
            state?: components["schemas"]["Health"];
            state_since?: string;
            connected?: boolean;
            reason?: null | string;
            resting?: boolean;
            node: string;
            server: string;
            source: string;
            last_frame_at?: null | string;
            format?: null | components["schemas"]["FormatView"];
            delivered_fps?: null | number;
            unique_fps?: null | number;
            backlog_frames?: number;
            behind_s?: number;
            spool_bytes?: number;
            spool_problem?: null | string;
            frames_analyzed?: number;
            frames_missed?: number;
            bytes_raw?: number;
            bytes_received?: number;
            alarms?: components["schemas"]["AlarmView"][];
            incidents?: components["schemas"]["IncidentView"][];
        };
        Chart: {
            step_s: number;
            state: components["schemas"]["Health"][];
            series: components["schemas"]["ChartSeries"][];
        };
        ChartSeries: {
            metric: string;
            box: null | (null | number)[];
            reference: null | (null | number)[];
        };
        Check: {
            name: string;
            verdict: components["schemas"]["Verdict"];
            detail: string;
            value?: null | number;
            limit?: null | number;
            where?: components["schemas"]["Stretch"][];
        };
        ClipPictureView: {
            index: number;
            offset_ms: number;
        };
        CreatedToken: {
            id: string;
            name: string;
            role: components["schemas"]["Role"];
            token: string;
        };
        CurveEncoding: {
            codec: string;
            width: number;
            height: number;
            frame_rate?: null | number;
        };
        CurveSetView: {
            name: string;
            version: number;
            built_in: boolean;
            curves_for: string;
            encoding: components["schemas"]["CurveEncoding"];
            from_kbps: number;
            to_kbps: number;
            curves: components["schemas"]["QualityCurve"][];
        };
        DamageView: {
            columns: number;
            rows: number;
            cells: string;
        };
        DecodableAnswer: {
            latest: null | components["schemas"]["DecodableView"];
        };
        DecodableView: {
            at: string;
            gop: components["schemas"]["Gop"];
            packets: components["schemas"]["PicturePackets"];
            loss: number;
            burst: null | number;
            decodable: number;
        };
        DeliveryState: "pending" | "delivered" | "failed";
        DeliveryView: {
            id: string;
            type: string;
            state: components["schemas"]["DeliveryState"];
            created_at: string;
            attempts: number;
            next_attempt_at: null | string;
            error: null | string;
        };
        Direction: "above" | "below" | "outside";
        EventView: {
            at: string;
            frame: number;
            kind: string;
            detail: string;
        };
        EvidenceView: {
            frame: null | components["schemas"]["WorstFrameView"];
            clip: components["schemas"]["ClipPictureView"][];
        };
        Findings: {
            verdict: components["schemas"]["Verdict"];
            summary: string;
            checks: components["schemas"]["Check"][];
            box?: null | components["schemas"]["Measures"];
            reference?: null | components["schemas"]["Measures"];
            delay_s?: null | number;
            marks?: components["schemas"]["RunMark"][];
        };
        FormatView: {
            width: number;
            height: number;
            display_aspect: number;
            frame_rate: number;
            interlaced: boolean;
            pixel_format: string;
            sound_channels: number;
            colour_matrix?: null | string;
            colour_range?: null | string;
            colour_transfer?: null | string;
        };
        GapCause: "unknown" | "server_unreachable" | "backlog" | "node_overloaded" | "corrupt" | "refused" | "not_stored" | "spool_failed" | "device" | "reopened";
        GapView: {
            start: string;
            end: string;
            first_frame: number;
            frames: number;
            cause: components["schemas"]["GapCause"];
        };
        Gop: {
            length: number;
            spacing: number;
            closed: boolean;
            pattern?: null | string;
        };
        GopView: {
            length: number;
            anchor_distance: number;
            packets_i: number;
            packets_p: number;
            packets_b: number;
        };
        GroupEdit: {
            channels: string[];
            version?: null | number;
        };
        GroupView: {
            name: string;
            version: number;
            channels: string[];
        };
        Health: "green" | "unknown" | "yellow" | "red";
        HistoryView: {
            step_ms: number;
            t: number[];
            frame: null | number[];
            state: components["schemas"]["Health"][];
            series: {
                [key: string]: components["schemas"]["SeriesView"];
            };
            time?: null | components["schemas"]["TimeAccount"];
        };
        ImportPreview: {
            stamp: string;
            changes: string[];
            channels: components["schemas"]["ChannelPreview"][];
        };
        IncidentView: {
            id: string;
            channel: string;
            cause: string;
            kind: string;
            kinds: string[];
            severity: components["schemas"]["Health"];
            origin: components["schemas"]["Origin"];
            started_at: string;
            ended_at: null | string;
            first_frame: number;
            last_frame: number;
            start_s: number;
            end_s: number;
            raised_s: null | number;
            value: number;
            threshold: number;
            lead_alarm: string;
            alarm_count: number;
            acknowledgement: null | components["schemas"]["Acknowledgement"];
        };
        JsonElement: unknown;
        KindView: {
            name: string;
            title: string;
            description: string;
            unit: string;
            origin: components["schemas"]["Origin"];
            metric: null | string;
            cause: string;
            direction: components["schemas"]["Direction"];
        };
        LatestView: {
            latest: null | components["schemas"]["TransportView"];
        };
        LayoutEdit: {
            tiles: components["schemas"]["Tile"][];
            columns?: null | number;
            version?: null | number;
        };
        LayoutView: {
            name: string;
            version: number;
            columns: null | number;
            tiles: components["schemas"]["Tile"][];
        };
        ListingOfBaselineView: {
            items: components["schemas"]["BaselineView"][];
        };
        ListingOfChannelView: {
            items: components["schemas"]["ChannelView"][];
        };
        ListingOfCurveSetView: {
            items: components["schemas"]["CurveSetView"][];
        };
        ListingOfGroupView: {
            items: components["schemas"]["GroupView"][];
        };
        ListingOfLayoutView: {
            items: components["schemas"]["LayoutView"][];
        };
        ListingOfNodeView: {
            items: components["schemas"]["NodeView"][];
        };
        ListingOfProfileView: {
            items: components["schemas"]["ProfileView"][];
        };
        ListingOfRefusedNode: {
            items: components["schemas"]["RefusedNode"][];
        };
        ListingOfServerView: {
            items: components["schemas"]["ServerView"][];
        };
        ListingOfSpecificationView: {
            items: components["schemas"]["SpecificationView"][];
        };
        ListingOfStretchView: {
            items: components["schemas"]["StretchView"][];
        };
        ListingOfTestGroup: {
            items: components["schemas"]["TestGroup"][];
        };
        ListingOfTokenView: {
            items: components["schemas"]["TokenView"][];
        };
        ListingOfUserView: {
            items: components["schemas"]["UserView"][];
        };
        ListingOfWebhookView: {
            items: components["schemas"]["WebhookView"][];
        };
        LossPoint: {
            loss: number;
            decodable: number;
            simulated: components["schemas"]["SimulatedShares"];
        };
        LossPrediction: {
            gop: components["schemas"]["Gop"];
            packets: components["schemas"]["PicturePackets"];
            loss: number;
            burst: number;
            decodable: number;
            simulated: components["schemas"]["SimulatedShares"];
            initial_quality: null | number;
            delivered_quality: null | number;
            curve: components["schemas"]["LossPoint"][];
        };
        MarkView: {
            id: string;
            channel: string;
            label: string;
            at: string;
        };
        Mask: {
            name: string;
            x: number;
            y: number;
            width: number;
            height: number;
        };
        Measures: {
            frames: number;
            segments: number;
            yellow_segments: number;
            red_segments: number;
            plms_mean: null | number;
            plms_max: null | number;
            alarms: components["schemas"]["RecordedAlarm"][];
            notes?: components["schemas"]["RecordedAlarm"][];
            time?: null | components["schemas"]["TimeAccount"];
        };
        MetricView: {
            name: string;
            title: string;
            description: string;
            unit: string;
            min: number;
            max: number;
            labels: null | string[];
        };
        MosaicOutputView: {
            target: null | string;
            sending: boolean;
            problem: null | string;
            channels: number;
            frames: number;
            frames_skipped: number;
            bytes: number;
        };
        NewAcknowledgement: {
            comment?: null | string;
        };
        NewIncidentAcknowledgement: {
            comment?: null | string;
            severity?: null | components["schemas"]["Health"];
        };
        NewMark: {
            channel: string;
            label?: null | string;
        };
        NewPassword: {
            password: null | string;
        };
        NewRole: {
            role: null | components["schemas"]["Role"];
        };
        NewTestRun: {
            channel: string;
            duration_s: number;
            name?: null | string;
            reference?: null | string;
            baseline?: null | string;
            specification?: null | string;
            specification_yaml?: null | string;
            tags?: null | {
                [key: string]: string;
            };
            started_at?: null | string;
        };
        NewToken: {
            name: null | string;
            role: null | components["schemas"]["Role"];
            channels?: null | string[];
            expires_at?: null | string;
        };
        NewUser: {
            name: null | string;
            role: null | components["schemas"]["Role"];
            password: null | string;
        };
        NewWait: {
            for: null | components["schemas"]["Sight"];
            timeout_s: number;
            hold_s?: null | number;
            after_break: boolean;
        };
        NodeAddress: {
            url: string;
            fingerprint: null | string;
            trusted: boolean;
            loopback_only: boolean;
        };
        NodeView: {
            name: string;
            address: string;
            version: string;
            connected: boolean;
            last_seen_at: string;
            server: string;
            channels: string[];
        };
        NoteView: {
            id: string;
            channel: string;
            kind: string;
            reason: string;
            started_at: string;
            ended_at: null | string;
            first_frame: number;
            last_frame: number;
            start_s: number;
            end_s: number;
            value: number;
            threshold: number;
        };
        Origin: "capturing" | "processing" | "transmission" | "display";
        PageOfAlarmView: {
            items: components["schemas"]["AlarmView"][];
            next_cursor: null | string;
        };
        PageOfAuditView: {
            items: components["schemas"]["AuditView"][];
            next_cursor: null | string;
        };
        PageOfChangeView: {
            items: components["schemas"]["ChangeView"][];
            next_cursor: null | string;
        };
        PageOfDeliveryView: {
            items: components["schemas"]["DeliveryView"][];
            next_cursor: null | string;
        };
        PageOfEventView: {
            items: components["schemas"]["EventView"][];
            next_cursor: null | string;
        };
        PageOfGapView: {
            items: components["schemas"]["GapView"][];
            next_cursor: null | string;
        };
        PageOfIncidentView: {
            items: components["schemas"]["IncidentView"][];
            next_cursor: null | string;
        };
        PageOfNoteView: {
            items: components["schemas"]["NoteView"][];
            next_cursor: null | string;
        };
        PageOfSegmentView: {
            items: components["schemas"]["SegmentView"][];
            next_cursor: null | string;
        };
        PageOfTestRun: {
            items: components["schemas"]["TestRun"][];
            next_cursor: null | string;
        };
        PasswordChange: {
            current: null | string;
            password: null | string;
        };
        PicturePackets: {
            i: number;
            p: number;
            b: number;
        };
        PidErrors: {
            pid: number;
            content: string;
            counts: {
                [key: string]: number;
            };
        };
        PidView: {
            pid: number;
            content: string;
            kbps: number;
            scrambled: boolean;
        };
        PlmsValues: {
            frame_threshold?: null | number;
            yellow?: null | number;
            red?: null | number;
        };
        ProblemDetails: {
            type?: null | string;
            title?: null | string;
            status?: null | number;
            detail?: null | string;
            instance?: null | string;
        };
        ProfileEdit: {
            overrides: components["schemas"]["ProfileValues"];
            version?: null | number;
        };
        ProfileValues: {
            alarms?: null | {
                [key: string]: components["schemas"]["RuleValues"];
            };
            masks?: null | components["schemas"]["Mask"][];
            require_sound?: null | boolean;
            context?: null | boolean;
            plms?: null | components["schemas"]["PlmsValues"];
        };
        ProfileView: {
            name: string;
            version: number;
            channels: string[];
            overrides: components["schemas"]["ProfileValues"];
            inherited: components["schemas"]["ProfileValues"];
            effective: components["schemas"]["ProfileValues"];
        };
        QualityCurve: {
            name: string;
            c1: number;
            c2: number;
            r2?: null | number;
            decay?: null | number;
        };
        RatePoint: {
            kbps?: number;
            ssim?: number;
        };
        RateTarget: {
            ssim: number;
            kbps: null | number;
            refined_kbps: null | number;
            extrapolated: boolean;
        };
        RecordedAlarm: {
            id: string;
            kind: string;
            severity: components["schemas"]["Health"];
            when: components["schemas"]["Stretch"];
            value: number;
            threshold: number;
            incident?: null | string;
            reason?: null | string;
        };
        RefusedNode: {
            address: string;
            reason: string;
            first_at: string;
            last_at: string;
            attempts: number;
        };
        Role: "viewer" | "engineer" | "admin" | "node" | null;
        RuleValues: {
            enabled?: null | boolean;
            yellow?: null | number;
            red?: null | number;
            yellow_below?: null | number;
            red_below?: null | number;
            yellow_hold_s?: null | number;
            red_hold_s?: null | number;
            clear_s?: null | number;
            hysteresis?: null | number;
            context?: null | boolean;
        };
        RunMark: {
            label: string;
            at_s: number;
            timings: components["schemas"]["Timing"][];
        };
        RunPicture: {
            index: number;
            of_reference: boolean;
            kind: string;
            at_s: number;
            frame: number;
            checks?: string[];
        };
        SegmentView: {
            start: string;
            end: string;
            first_frame: number;
            frames: number;
            missed: number;
            plms: null | number;
            plms_state: components["schemas"]["Health"];
            state: components["schemas"]["Health"];
        };
        SeriesView: {
            min: null | (null | number)[];
            mean: null | (null | number)[];
            max: null | (null | number)[];
        };
        ServerView: {
            name: string;
            version: string;
            started_at: string;
            database: string;
            storing: boolean;
            simd: string;
            workers: number;
            load: number;
            memory_bytes: number;
            channels: number;
            viewers: number;
            storage_problem?: null | string;
            disk_free_bytes?: null | number;
            disk_warning?: null | string;
            capacity_pixels_per_s?: null | number;
            carried_pixels_per_s?: number;
            draining?: boolean;
            peers?: number;
            cluster_problem?: null | string;
            refused?: string[];
        };
        SessionView: {
            secured: boolean;
            name: null | string;
            role: null | components["schemas"]["Role"];
            has_password: boolean;
            provider: null | string;
            antiforgery_token: string;
        };
        Sight: "motion" | "black" | "stable" | "still";
        SignIn: {
            name: null | string;
            password: null | string;
        };
        SimulatedShares: {
            uniform: number;
            gilbert_elliott: null | number;
        };
        SpecificationView: {
            name: string;
            version: number;
            yaml: string;
        };
        Stream: string;
        Stretch: {
            from_s?: number;
            to_s?: number;
        };
        StretchView: {
            start: string;
            end: string;
            faults: number;
            socket_drops: number;
            packets: number;
            scrambled: boolean;
            rtp_jitter_ms: null | number;
            counts: {
                [key: string]: number;
            };
            kbps?: number;
            pids?: components["schemas"]["PidErrors"][];
        };
        TestGroup: {
            tags: {
                [key: string]: string;
            };
            passed: number;
            failed: number;
            errors: number;
            pass_rate: null | number;
            plms_mean: null | number;
            plms_max: null | number;
        };
        TestRun: {
            id: string;
            name: string;
            channel: string;
            reference?: null | string;
            baseline?: null | string;
            baseline_run?: null | string;
            specification?: null | string;
            specification_yaml?: null | string;
            tags?: {
                [key: string]: string;
            };
            started_by?: string;
            started_at?: string;
            duration_s?: number;
            verdict?: null | components["schemas"]["Verdict"];
            summary?: null | string;
            plms_mean?: null | number;
            plms_max?: null | number;
            findings?: null | components["schemas"]["Findings"];
            pictures?: null | components["schemas"]["RunPicture"][];
        };
        Tile: {
            channel: string;
            large: boolean;
        };
        TimeAccount: {
            analyzed_s: number;
            outage_s: number;
            gap_s: number;
            unscheduled_s: number;
        };
        Timing: {
            for: components["schemas"]["Sight"];
            outcome: components["schemas"]["WaitOutcome"];
            detail: string;
            seconds?: null | number;
            frame?: null | number;
        };
        TokenState: "active" | "expired" | "revoked";
        TokenView: {
            id: string;
            name: string;
            role: components["schemas"]["Role"];
            state: components["schemas"]["TokenState"];
            channels: string[];
            created_at: string;
            created_by: string;
            expires_at: null | string;
            last_used_at: null | string;
        };
        TransportView: {
            at: string;
            program: null | number;
            program_name: null | string;
            scrambled: boolean;
            kbps: number;
            multiplex_kbps: number;
            loss_rate: null | number;
            rtp_jitter_ms: null | number;
            gop: null | components["schemas"]["GopView"];
            recent: {
                [key: string]: number;
            };
            pids: components["schemas"]["PidView"][];
        };
        UserView: {
            name: string;
            role: components["schemas"]["Role"];
            has_password: boolean;
            locked_until: null | string;
            created_at: string;
            last_sign_in_at: null | string;
        };
        Verdict: "passed" | "failed" | "error" | null;
        WaitOutcome: "seen" | "timeout" | "error";
        WebhookRequest: {
            url: string;
            secret?: null | string;
            severity?: components["schemas"]["Health"];
            channels?: null | string[];
            kinds?: null | string[];
            version?: null | number;
        };
        WebhookView: {
            name: string;
            target: string;
            severity: components["schemas"]["Health"];
            channels: string[];
            kinds: string[];
            pending: number;
            failed: number;
            version?: number;
            secret?: null | string;
        };
        WorstFrameView: {
            number: number;
            width: number;
            height: number;
            display_aspect: number;
            damage: null | components["schemas"]["DamageView"];
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export type operations = Record<string, never>;
